// What a module is given: the NAND's functions and its description, a little of WASI, and the sanitizer's handlers.
import { Datasheet } from '@flashlab/nand';
import type { ChipShape } from '../ftl.js';
import { Violation } from '../violation.js';
import type { Chip } from './chip.js';
import type { Imports } from './engine.js';
import type { ModuleMemory } from './memory.js';
import { type Program, SANITIZER_CHECK, WASI } from './program.js';
import { wasiFor } from './wasi.js';

export interface Host {
  memory: ModuleMemory;
  /** Before each flash operation. */
  admit(): Chip;
  /** After it, with what a read has filled. Returns the result. */
  done(result: number, data: number, length: number, spare: number): number;
  print(bytes: Uint8Array): void;
}

const CHECKS: Record<string, string> = {
  out_of_bounds: 'an index outside its array',
  type_mismatch: 'a pointer that is null, misaligned or to too small an object',
  shift_out_of_bounds: 'a shift by too much, or into the sign bit',
  load_invalid_value: 'a bool or an enum with a value that it cannot have',
};

function failedCheck(name: string): () => never {
  const [, check] = SANITIZER_CHECK.exec(name) ?? [];
  const meaning = Object.hasOwn(CHECKS, check) ? `: ${CHECKS[check]}` : '';
  return () => {
    throw new Violation('no trap', `the sanitizer's check ${check.replaceAll('_', '-')} failed${meaning}`);
  };
}

export function importsFor({ imports }: Program, { memory, admit, done, print }: Host): Imports {
  const ended = (result: number): number => done(result, 0, 0, 0);
  const wasiNames = imports.filter(({ module }) => module === WASI).map(({ name }) => name);
  const checks = imports.filter(({ name }) => SANITIZER_CHECK.test(name));
  return {
    [WASI]: wasiFor(wasiNames, memory, print),
    env: Object.fromEntries(checks.map(({ name }) => [name, failedCheck(name)])),
    flashlab: {
      read: (page, offset, length, data, spare) =>
        done(admit().read(memory, page >>> 0, offset >>> 0, length >>> 0, data, spare), data, length, spare),
      program: (page, data, spare) => ended(admit().program(memory, page >>> 0, data, spare)),
      erase: (block) => ended(admit().erase(block >>> 0)),
      is_erased: (page) => ended(admit().isErased(page >>> 0)),
      is_bad: (block) => ended(admit().isBad(block >>> 0)),
      mark_bad: (block) => ended(admit().markBad(block >>> 0)),
    },
  };
}

/** The members of `struct flashlab_drive` after its size. */
export function driveFields(shape: ChipShape, logicalPages: number, sectorBytes: number): number[] {
  const { bitflipThreshold, pairDistance, partialPrograms } =
    shape.datasheet instanceof Datasheet ? shape.datasheet : new Datasheet(shape.datasheet);
  return [
    shape.dies * shape.blocksPerDie,
    shape.pagesPerBlock,
    shape.pageBytes,
    shape.spareBytes,
    shape.dies,
    shape.maxBadBlocks,
    logicalPages,
    Number(shape.programOrder === 'any'),
    bitflipThreshold,
    pairDistance,
    partialPrograms,
    sectorBytes,
  ];
}
