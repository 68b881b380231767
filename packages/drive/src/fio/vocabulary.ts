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
};

export const FOLLOWED = words(`
  name filename directory ioengine rw rw_sequencer rwmixread rwmixwrite bs bsrange bssplit blockalign kb_base iodepth
  numjobs size filesize offset offset_increment io_size number_ios loops runtime time_based ramp_time startdelay
  stonewall rate rate_iops rate_process random_distribution random_generator percentage_random percentage_sequential
  norandommap randrepeat randseed fsync fdatasync end_fsync fsync_on_close sync direct buffered verify do_verify exitall
  read_iolog replay_no_stall replay_time_scale replay_skip zonemode zonesize zonecapacity max_open_zones
  job_max_open_zones zone_append`);

/** They would change the I/O. Each is refused, unless it has the value, given after a colon, at which it does nothing. */
export const LACKING = new Map(
  words(`
  nrfiles:1 opendir file_append:0 fill_device:0 offset_align:0 num_range:1 bs_unaligned:0 bs_is_seq_rand:0 wait_for
  thinktime:0 thinktime_iotime:0 thinkcycles:0 latency_target:0 flow:0 steadystate ramp_size:0 iodepth_low
  serialize_overlap:0 write_barrier:0 sync_file_range atomic:0 pre_read:0 create_only:0 verify_only:0 verify_backlog:0
  trim_percentage:0 trim_backlog:0 sprandom:0 random_sequence_stride:0 replay_scale:1 replay_align:0 merge_blktrace_file
  zonerange:0 zoneskip:0 zone_reset_threshold:0 zone_reset_frequency:0 read_beyond_wp:0 write_zone_remainder:0
  write_hint:none fdp:0 dataplacement:none data_placement:none stream_id:0 readfua:0 writefua:0 end_syncfs:0 profile
  sg_write_mode:write write_mode:write read_mode:read md_per_io_size:0 deac:0 libblkio_write_zeroes_on_trim:0`).map(
    (entry): [string, string | undefined] => [entry.split(':')[0], entry.split(':')[1]],
  ),
);

/** Memory, processors, reports, the data's contents, and settings of options that are refused. */
const HOST_ONLY = new RegExp(
  `^(${words(`
  description filetype filename_format unique_filename lockfile openfiles file_service_type fallocate fadvise_hint
  overwrite invalidate create_(serialize|fsync|on_open) allow_(file_create|mounted_write) unlink(_each_loop)?
  iodepth_batch\\w* io_submit_mode softrandommap clocksource (io)?mem(_align)? lockmem hugepage-size threads? comm nice
  prio(class|hint)? cmdprio\\w* cpumask cpus_allowed\\w* numa_\\w+ cgroup\\w* uid gid gpu_dev_ids? ioscheduler
  exec_(pre|post)run exit_what exitall_on_error continue_on_error ignore_error error_dump new_group group_reporting stats
  per_job_logs write_\\w+_log write_iolog log_\\w+ \\w+avgtime \\w+_percentiles percentile_list significant_figures
  disk_util gtod_\\w+ disable_\\w+ unified_rw_reporting unit_base job_start_clock_id max_latency rate_?min rate_iops_min
  rate_?cycle rate_ignore_thinktime rwmixcycle (zero|refill|scramble)_buffers buffer_\\w+ dedupe_\\w+ verify_\\w+
  verifysort\\w* experimental_verify trim_verify_zero trim_backlog_batch read_iolog_chunked replay_redirect
  merge_blktrace_\\w+ thinktime_\\w+ latency_(window|percentile|run) flow_\\w+ steadystate_\\w+ ss_\\w+ spr_\\w+
  fdp_pli\\w* plids? plid_select dp_scheme ignore_zone_limits recover_zbd_write_error hipri\\w* fixedbufs registerfiles
  sqthread_poll\\w* nonvectored force_async uncached nowait userspace_reap libaio_vectored cmd_type thp pi_\\w+ apptag\\w*
  xnvme_\\w+ libblkio_\\w+ cuda_io rocm_io uri initiator clientname clustername pool rbdname busy_poll`).join('|')})$`,
);

export const isHostOnly = (name: string): boolean => HOST_ONLY.test(name);

/** One request at a time, whatever `iodepth` says. */
export const SYNCHRONOUS = words('sync psync vsync pvsync pvsync2 mmap splice libzbc libcufile libhipfile');
export const ASYNCHRONOUS = words(`
  libaio io_uring io_uring_cmd posixaio solarisaio windowsaio sg xnvme libblkio spdk spdk_bdev libiscsi nbd rbd null`);
