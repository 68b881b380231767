// fio's options and engines, by what becomes of them here.
const words = (text: string): string[] => text.trim().split(/\s+/);

export const ALIASES: Record<string, string> = {
  readwrite: 'rw',
  blocksize: 'bs',
  blocksize_range: 'bsrange',
  blocksize_unaligned: 'bs_unaligned',
  ba: 'blockalign',
  io_limit: 'io_size',
  fileoffset: 'offset',
  fill_fs: 'fill_device',
  nr_files: 'nrfiles',
  timeout: 'runtime',
  wait_for_previous: 'stonewall',
  allrandrepeat: 'randrepeat',
  ss: 'steadystate',
  steadystate_duration: 'ss_dur',
  steadystate_ramp_time: 'ss_ramp',
  steadystate_check_interval: 'ss_interval',
  data_placement: 'dataplacement',
  fdp_pli: 'plids',
  fdp_pli_select: 'plid_select',
};

export const FOLLOWED = words(`
  name filename directory filename_format nrfiles openfiles file_service_type fill_device ioengine rw rw_sequencer
  rwmixread rwmixwrite bs bsrange bssplit blockalign kb_base iodepth numjobs size filesize offset offset_increment
  offset_align io_size number_ios num_range loops runtime time_based ramp_time startdelay stonewall rate rate_iops
  rate_process random_distribution random_sequence_stride sprandom spr_op spr_num_regions spr_cs random_generator
  percentage_random percentage_sequential norandommap randrepeat randseed fsync fdatasync end_fsync end_syncfs
  fsync_on_close sync writefua direct buffered verify do_verify verify_backlog verify_backlog_batch exitall read_iolog
  replay_no_stall replay_time_scale replay_skip replay_redirect zonemode zonesize zonecapacity zonerange zoneskip
  max_open_zones job_max_open_zones zone_append zone_reset_threshold zone_reset_frequency read_beyond_wp write_mode
  sg_write_mode deac fdp dataplacement plids plid_select dp_scheme write_hint stream_id
  wait_for exit_what new_group iodepth_low thinktime thinktime_blocks thinktime_blocks_type thinktime_iotime flow flow_id
  steadystate ss_dur ss_ramp ss_interval latency_target latency_window latency_percentile latency_run`);

/** They would change the I/O. Each is refused, unless it has the value, given after a colon, at which it does nothing. */
export const LACKING = new Map(
  words(`
  opendir file_append:0 bs_unaligned:0 bs_is_seq_rand:0 thinkcycles:0 ramp_size:0
  serialize_overlap:0 write_barrier:0 sync_file_range
  pre_read:0 create_only:0 verify_only:0 trim_percentage:0 trim_backlog:0 replay_scale:1 replay_align:0
  merge_blktrace_file write_zone_remainder:0 profile read_mode:read libblkio_write_zeroes_on_trim:0`).map(
    (entry): [string, string | undefined] => [entry.split(':')[0], entry.split(':')[1]],
  ),
);

/** Memory, processors, reports, the data's contents, and settings of options that are refused. */
const HOST_ONLY = new RegExp(
  `^(${words(`
  description filetype unique_filename lockfile atomic readfua md_per_io_size cdb_len fallocate fadvise_hint
  overwrite invalidate create_(serialize|fsync|on_open) allow_(file_create|mounted_write) unlink(_each_loop)?
  iodepth_batch\\w* io_submit_mode softrandommap clocksource (io)?mem(_align)? lockmem hugepage-size threads? comm nice
  prio(class|hint)? cmdprio\\w* cpumask cpus_allowed\\w* numa_\\w+ cgroup\\w* uid gid gpu_dev_ids? ioscheduler
  exec_(pre|post)run exitall_on_error continue_on_error ignore_error error_dump group_reporting stats
  per_job_logs write_\\w+_log write_iolog log_\\w+ \\w+avgtime \\w+_percentiles percentile_list significant_figures
  disk_util gtod_\\w+ disable_\\w+ unified_rw_reporting unit_base job_start_clock_id max_latency rate_?min rate_iops_min
  rate_?cycle rate_ignore_thinktime rwmixcycle (zero|refill|scramble)_buffers buffer_\\w+ dedupe_\\w+ verify_\\w+
  verifysort\\w* experimental_verify trim_verify_zero trim_backlog_batch read_iolog_chunked
  merge_blktrace_\\w+ thinktime_spin flow_(sleep|watermark)
  ignore_zone_limits recover_zbd_write_error hipri\\w* fixedbufs registerfiles
  sqthread_poll\\w* nonvectored force_async uncached nowait userspace_reap libaio_vectored cmd_type thp pi_\\w+ apptag\\w*
  xnvme_\\w+ libblkio_\\w+ cuda_io rocm_io uri initiator clientname clustername pool rbdname busy_poll`).join('|')})$`,
);

export const isHostOnly = (name: string): boolean => HOST_ONLY.test(name) && !FOLLOWED.includes(name);

/** One request at a time, whatever `iodepth` says. */
export const SYNCHRONOUS = words('sync psync vsync pvsync pvsync2 mmap splice libzbc libcufile libhipfile');
export const ASYNCHRONOUS = words(`
  libaio io_uring io_uring_cmd posixaio solarisaio windowsaio sg xnvme libblkio spdk spdk_bdev libiscsi nbd rbd null`);
