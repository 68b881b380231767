import type { TextFormat } from '../format.js';
import { alibaba } from './alibaba.js';
import { blkparse } from './blkparse.js';
import { cloudphysics } from './cloudphysics.js';
import { custom } from './custom.js';
import { fio } from './fio.js';
import { fiu } from './fiu.js';
import { disksim, mqsim } from './five-columns.js';
import { msr } from './msr.js';
import { native } from './native.js';
import { spc } from './spc.js';
import { systor } from './systor.js';
import { tencent } from './tencent.js';
import { wpa } from './wpa.js';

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
  mqsim,
  disksim,
  blkparse,
  fio,
  wpa,
  custom,
];

export const BLKTRACE = { name: 'blktrace', summary: "blktrace's binary records; one NAME.blktrace.N stands for all" };
