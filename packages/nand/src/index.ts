export type { BadBlockOptions, BadBlocks, BlockFailurePlan } from './bad-blocks.js';
export type { PageState } from './cells.js';
export type { Payload } from './contents.js';
export {
  CHIP_FAULTS,
  type ChipFault,
  CUT_EFFECTS,
  type CutEffect,
  Datasheet,
  type DatasheetOptions,
} from './datasheet.js';
export { BlockFailure, GeometryError, NandError, PowerLoss } from './errors.js';
export type { FaultInjector, NandObserver, Operation as NandOperation, PowerCut } from './fault-injector.js';
export { Geometry, type GeometryOptions, MAX_PAGES } from './geometry.js';
export { Nand, type NandOptions, type PageContents, type ProgramOrder } from './nand.js';
export { OwnBytes, type PageBytes } from './own-bytes.js';
export {
  type Clock,
  type Completion,
  type Gathering,
  type Origin,
  type Phase,
  type PhaseObserver,
  type ProgramBuffer,
  type ReadPriority,
  Resource,
  type Suspend,
  type Timing,
  type Usage,
} from './timing/clock.js';
