import type { TextFormat } from '../format.js';
import type { BinaryFormat } from '../source.js';
import { alibaba } from './alibaba.js';
import { blkparse } from './blkparse.js';
import { blktrace } from './blktrace.js';
import { cloudphysics } from './cloudphysics.js';
import { custom } from './custom.js';
import { disksimValidation } from './disksim-validation.js';
import { fio } from './fio.js';
import { fioLog } from './fio-log.js';
import { fiu } from './fiu.js';
import { disksim, mqsim } from './five-columns.js';
import { ftrace } from './ftrace.js';
import { headed, json } from './headed.js';
import { headerless } from './headerless.js';
import { msr } from './msr.js';
import { native } from './native.js';
import { nexus5 } from './nexus5.js';
import { biosnoop, iosnoop } from './snoop.js';
import { spc } from './spc.js';
import { strace } from './strace.js';
import { systor } from './systor.js';
import { tencent } from './tencent.js';
import { vscsi } from './vscsi.js';
import { wpa } from './wpa.js';
import { xperf } from './xperf.js';

/** Of two that fit a file equally well, the earlier wins. */
export const TEXT_FORMATS: readonly TextFormat[] = [
  fiu,
  native,
  msr,
  spc,
  alibaba,
  systor,
  cloudphysics,
  tencent,
  fioLog,
  mqsim,
  disksim,
  nexus5,
  blkparse,
  ftrace,
  biosnoop,
  iosnoop,
  fio,
  wpa,
  xperf,
  disksimValidation,
  headed,
  headerless,
  json,
  custom,
];

export const BINARY_FORMATS: readonly BinaryFormat[] = [blktrace, vscsi, strace];
