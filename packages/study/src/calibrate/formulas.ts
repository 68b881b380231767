// Queueing formulas for the simulated drive. They are rough, and only steer the search: simulations correct and judge them.
import { type Figures, type Load, stageOf } from './points.js';
import { diesOf, gcd, programBytes, senseTimes, type Twin } from './twin.js';

/** The mean number of pieces that an aligned request touches. */
const piecesOf = (bytes: number, pieceBytes: number): number => 1 + (bytes - gcd(bytes, pieceBytes)) / pieceBytes;

/** A smooth minimum, so that a limit has a gradient just before it is reached. */
function softLeast(rates: readonly number[]): number {
  const least = Math.min(...rates);
  return least / rates.reduce((total, rate) => total + (least / rate) ** 40, 0) ** (1 / 40);
}

const figures = (depth: number, perUs: number, aboveMeanUs: number): Figures => ({
  iops: 1e6 * perUs,
  meanUs: depth / perUs,
  p99Us: depth / perUs + aboveMeanUs,
});

/** A closed loop through the firmware, the dies, their buses and the link, each a queue with fixed service times. */
function reads(twin: Twin, { pattern, bytes, depth }: Load): Figures {
  const { shape, values } = twin;
  const { sense, command, bus, readSerial, readDelay, readLink } = values;
  const dies = diesOf(shape);
  const busBytes = piecesOf(bytes, shape.unitBytes) * shape.unitBytes;
  const visits = piecesOf(bytes, programBytes(shape));
  const senses = piecesOf(bytes, shape.pageBytes * shape.planes);
  const pages = piecesOf(bytes, shape.pageBytes);
  const busUs = senses * command + busBytes / bus;
  const dieUs = senses * sense + busUs;
  const linkUs = bytes / readLink;
  // A request that straddles two dies has the larger part on one.
  const width = Math.min(dies, visits < 2 ? visits ** 0.5 : visits * 0.9);
  const aloneUs = Math.max(dieUs / width, sense + busUs / Math.min(shape.channels, width));
  const others = (depth - 1) / depth;
  const waitUs = (busy: number, serviceUs: number): number => {
    const felt = Math.min(busy, 1) * others;
    return (serviceUs * felt) / (2 * (1 - felt));
  };
  // A request waits for the slowest of its dies. That costs less if it covers most dies, and nothing more if it is sequential.
  const spread = pattern === 'seqread' ? 1 : (1 + 0.5 * Math.log(visits)) * (1 - Math.min(0.8, (visits - 1) / dies));
  const stateAt = (perUs: number): [latencyUs: number, dieBusy: number, dieWaitUs: number] => {
    const busWaitUs = pages * waitUs((perUs * busUs) / shape.channels, busUs / pages) * (1 - 1 / shape.diesPerChannel);
    const heldUs = dieUs + busWaitUs;
    const dieBusy = (perUs * heldUs) / dies;
    const dieWaitUs = spread * waitUs(dieBusy, heldUs / visits);
    const frontUs = 0.7 * (waitUs(perUs * readSerial, readSerial) + waitUs(perUs * linkUs, linkUs));
    return [readSerial + readDelay + aloneUs + linkUs + busWaitUs / visits + dieWaitUs + frontUs, dieBusy, dieWaitUs];
  };
  let [low, high] = [0, depth / (readSerial + readDelay + aloneUs + linkUs)];
  for (let halving = 0; halving < 20 && depth > 1; halving++) {
    const middle = (low + high) / 2;
    if (middle * stateAt(middle)[0] > depth) high = middle;
    else low = middle;
  }
  const perUs = softLeast([high, 1 / readSerial, 1 / linkUs, shape.channels / busUs, dies / dieUs]);
  const [, dieBusy, dieWaitUs] = stateAt(perUs);
  const waitShare = Math.max(0.01, Math.min(1, dieBusy) * others);
  const queueUs = Math.min(3 * (depth / perUs), (dieWaitUs / waitShare) * 0.75 * Math.log(100 * waitShare) - dieWaitUs);
  return figures(depth, perUs, Math.hypot(Math.max(0, queueUs), senseTimes(twin)[1] - sense));
}

/** The most that the dies can program, in bytes a microsecond. */
export function programBandwidth({ shape, values }: Twin): number {
  const bytes = programBytes(shape);
  return softLeast([(diesOf(shape) * bytes) / (values.program + bytes / values.bus), shape.channels * values.bus]);
}

/** A write ends in the buffer, so only the plateau involves the flash. */
function writes(twin: Twin, { pattern, bytes, depth }: Load): Figures {
  const { values } = twin;
  const [serialUs, delayUs] =
    pattern === 'append' ? [values.appendSerial, values.appendDelay] : [values.writeSerial, values.writeDelay];
  const linkUs = bytes / values.writeLink;
  const limits = [depth / (serialUs + delayUs + linkUs), programBandwidth(twin) / bytes];
  return figures(depth, softLeast(depth > 1 ? [...limits, 1 / serialUs, 1 / linkUs] : limits), 0);
}

/** For reads alone, or writes alone before GC. */
export const estimate = (twin: Twin, load: Load): Figures => (stageOf(load) === 'reads' ? reads : writes)(twin, load);
