import { type RunResult, SCHEMA_VERSION } from '@flashlab/drive';
import type { Calibration } from '../calibrate/calibrate.js';
import type { CloneCheck } from '../clone/check.js';
import { isData } from '../data.js';
import { InputError, messageOf } from '../errors.js';
import { readText } from '../files/files.js';
import type { Reproduction } from '../reproduce/study.js';
import type { Comparison } from '../sweep/comparison.js';
import type { SweepResult } from '../sweep/results.js';

/** What `simulate`, `sweep`, `compare`, `reproduce`, `checkClone` and `calibrate` return. `kind` tells them apart. */
export type Reportable = RunResult | SweepResult | Comparison | Reproduction | CloneCheck | Calibration;

const KINDS: readonly Reportable['kind'][] = ['run', 'compare', 'sweep', 'reproduce', 'clone', 'calibration'];
const WANTED = `the JSON of ${KINDS.join(', ')}`;
/** Just under the longest string that V8 can hold. */
const MAX_RESULT_BYTES = 2 ** 29 - 2 ** 17;

export function checkResult(document: unknown, name: string): asserts document is Reportable {
  if (!isData(document) || !KINDS.some((kind) => kind === document.kind))
    throw new InputError(`${name}: is not ${WANTED}`);
  if (document.schemaVersion !== SCHEMA_VERSION)
    throw new InputError(
      `${name}: has schemaVersion ${document.schemaVersion}, and this release reads ${SCHEMA_VERSION}`,
    );
}

/** Opens a result that was saved as JSON. `-` is standard input. */
export function readResult(path: string): Reportable {
  const text = readText(path, MAX_RESULT_BYTES, `${path}: is too large for a report`);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path}: is not JSON (${messageOf(error)}); a report is made from ${WANTED}`);
  }
  checkResult(document, path);
  return document;
}
