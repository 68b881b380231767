// The same two requests in every text format: a write of 4 KiB at 1 MiB, and two seconds later a read of 1 KiB at 5 GiB.
export const EXPECTED = [
  { op: 'write', offsetBytes: 2 ** 20, lengthBytes: 4096, timeNs: 0 },
  { op: 'read', offsetBytes: 5 * 2 ** 30, lengthBytes: 1024, timeNs: 2e9 },
];

export const SAMPLES = {
  native: {
    header: 'time_ns,op,offset,length,stream,run',
    rows: ['0,write,1048576,4096,0,', '2000000000,read,5368709120,1024,0,'],
  },
  msr: {
    header: 'Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime',
    rows: ['128166372003061629,hm,0,Write,1048576,4096,310', '128166372023061629,hm,0,Read,5368709120,1024,97'],
  },
  spc: { header: 'ASU,LBA,Size,Opcode,Timestamp', rows: ['0,2048,4096,W,0.500000', '0,10485760,1024,r,2.500000'] },
  disksim: { header: 'time device start length flags', rows: ['10.25 0 2048 8 c0', '2010.25 0 10485760 2 41'] },
  mqsim: { header: 'time device start length flags', rows: ['500 0 2048 8 0', '2000000500 0 10485760 2 1'] },
  alibaba: {
    header: 'device_id,opcode,offset,length,timestamp',
    rows: ['0,W,1048576,4096,1577808000000626', '0,R,5368709120,1024,1577808002000626'],
  },
  tencent: {
    header: 'Timestamp,Offset,Size,IOType,VolumeID',
    rows: ['1538323200,2048,8,1,0', '1538323202,10485760,2,0,0'],
  },
  systor: {
    header: 'Timestamp,Response,IOType,LUN,Offset,Size',
    rows: ['1455591600.012345000,0.000212,W,0,1048576,4096', '1455591602.012345000,,R,0,5368709120,1024'],
  },
  fiu: {
    rows: ['89966527950584 4253 nfsd 2048 8 W 6 0 88b93b62', '89968527950584 17 gnome 10485760 2 R 6 0 b5e9f4e5'],
  },
  cloudphysics: { header: 'version,time,op,size,lbn', rows: ['1,5633898,2a,4096,2048', '1,5633900,28,1024,10485760'] },
  blkparse: {
    rows: ['8,16 3 5 0.000026421 3645 D WS 2048 + 8 [java]', '8,16 3 6 2.000026421 3645 D RA 10485760 + 2 [java]'],
  },
  fio: {
    header: 'fio version 3 iolog',
    rows: ['1 a.img add', '1 a.img open', '10 a.img write 1048576 4096', '2000010 a.img read 5368709120 1024'],
  },
};
