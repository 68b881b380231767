import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Scheme } from '@flashlab/ftl';
import { type FuzzCase, traceNatively } from '@flashlab/ftl/testing';
import { InputError, messageOf } from '../errors.js';
import { writeOutput } from '../files/files.js';
import { headerPath } from '../files/header.js';

/** In octal, which no following character can lengthen. */
const cString = (text: string): string =>
  [...new TextEncoder().encode(text)]
    .map((byte) => String.fromCharCode(byte))
    .map((each) => (/[\w ./:-]/.test(each) ? each : `\\${each.charCodeAt(0).toString(8).padStart(3, '0')}`))
    .join('');

/** Writes replay.c, flashlab.h and the case's trace into a folder. */
export async function writeNativeReplay(scheme: Scheme, fuzzCase: FuzzCase, folder: string): Promise<void> {
  const pieces = traceNatively(scheme, fuzzCase);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`${folder}: cannot be made a folder: ${messageOf(error)}`);
  }
  const trace = resolve(folder, 'case.trace');
  const player = readFileSync(join(dirname(headerPath()), 'replay.c'), 'utf8');
  await writeOutput(
    trace,
    (async function* () {
      yield Buffer.concat(pieces);
    })(),
  );
  await writeOutput(join(folder, 'flashlab.h'), readFileSync(headerPath(), 'utf8'));
  await writeOutput(join(folder, 'replay.c'), `#define FLASHLAB_TRACE "${cString(trace)}"\n${player}`);
}
