import type { Nand } from '@flashlab/nand';
import { type Ftl, type Inspector, UNMAPPED } from '../../ftl.js';
import type { Flash } from '../../superblock/flash.js';
import { Violation } from '../../violation.js';
import type { Oracle } from './oracle.js';

export interface Subject {
  ftl: Ftl;
  /** It must keep payloads. */
  nand: Nand;
  oracle: Oracle;
  /** Pages given to this FTL to write, and the programs of its layer, or else of the NAND, before it was created. */
  hostPages: number;
  programsBefore?: number;
  /** Logical pages whose contents are not known for now. */
  skips?: ((page: number) => boolean) | undefined;
}

/** Holds the FTL's account of itself against the NAND and the model. Throws a Violation. */
export function checkInvariants(subject: Subject): void {
  checkPrograms(subject);
  const inspector = subject.ftl.inspect?.();
  if (!inspector) return;
  const flash = subject.ftl.layer ?? subject.ftl.medium ?? subject.nand;
  checkConservation(flash, inspector, checkMapping(flash, subject, inspector));
}

function checkPrograms({ ftl, nand, hostPages, programsBefore = 0 }: Subject): void {
  const { copies, metadataPrograms = 0, paddingPages = 0, hostPrograms = hostPages } = ftl.counters?.() ?? {};
  if (copies === undefined) return;
  const programs = (ftl.layer ?? ftl.medium ?? nand).counts.programs - programsBefore;
  if (programs === Number(hostPrograms) + Number(copies) + Number(metadataPrograms) + Number(paddingPages)) return;
  const padding = paddingPages ? ` + ${paddingPages} of padding` : '';
  throw new Violation(
    'program accounting',
    `expected ${hostPrograms} host pages + ${copies} copies + ${metadataPrograms} metadata programs${padding}, found ${programs} programs on the NAND`,
  );
}

const NOBODY = -1;
const METADATA = -2;

/** Returns the pages in use in each block. */
function checkMapping(nand: Flash, { oracle, skips }: Subject, inspector: Inspector): Int32Array {
  const { geometry } = nand;
  const { sectorsPerPage } = geometry;
  const owners = new Int32Array(geometry.pages).fill(NOBODY);
  const used = new Int32Array(geometry.blocks);
  const nameOf = (owner: number): string => (owner === METADATA ? 'a metadata page' : `logical page ${owner}`);
  const fail = (owner: number, location: number, fault: string): never => {
    const detail = `${nameOf(owner)} is mapped to physical page ${location}, ${fault}`;
    throw new Violation('mapping consistency', detail, owner === METADATA ? undefined : owner);
  };
  const claim = (owner: number, location: number): void => {
    if (owners[location] === undefined) fail(owner, location, 'which does not exist');
    if (owners[location] !== NOBODY) fail(owner, location, `and so is ${nameOf(owners[location])}`);
    if (nand.spareOf(location) < 0) fail(owner, location, `expected to be programmed, found ${nand.stateOf(location)}`);
    owners[location] = owner;
    used[geometry.blockOf(location)]++;
  };
  for (let page = 0, first = 0; first < oracle.sectors.length; page++, first += sectorsPerPage) {
    const location = inspector.locate(page);
    if (location !== UNMAPPED) claim(page, location);
    if (inspector.isCached?.(page) || skips?.(page)) continue;
    const stored = location === UNMAPPED ? undefined : nand.payloadOf(location);
    for (let index = 0; index < sectorsPerPage; index++) {
      const expected = oracle.sectors[first + index];
      if ((stored?.[index] ?? 0) === expected) continue;
      const mismatch = oracle.mismatch(first + index, expected, stored?.[index]);
      if (stored) fail(page, location, `which does not hold it; ${mismatch}`);
      throw new Violation('mapping consistency', `logical page ${page} is unmapped; ${mismatch}`, page);
    }
  }
  for (const location of inspector.metadataPages?.() ?? []) claim(METADATA, location);
  return used;
}

/**
 * With each block's valid count equal to its mapped pages, each free block erased and each block in one role, every
 * page is valid, invalid or free, and none is two of them.
 */
function checkConservation(nand: Flash, inspector: Inspector, used: Int32Array): void {
  const fail = (fault: string): never => {
    throw new Violation('valid-page conservation', fault);
  };
  const roleOf = new Array<string | undefined>(used.length);
  for (const [role, blocks] of Object.entries(inspector.roles())) {
    for (const block of blocks) {
      if (used[block] === undefined) fail(`block ${block} is listed as ${role}, and does not exist`);
      if (roleOf[block]) fail(`block ${block}: expected one role, found ${roleOf[block]} and ${role}`);
      if (role === 'free' && nand.writePointOf(block) > 0)
        fail(`free block ${block}: expected erased, found programmed pages`);
      roleOf[block] = role;
    }
  }
  for (let block = 0; block < used.length; block++) {
    if (!roleOf[block]) fail(`block ${block}: expected one role, found none, so it has leaked`);
    const valid = inspector.validPages(block);
    if (valid !== used[block])
      fail(
        `block ${block}: expected ${used[block]} valid page(s), as many as are mapped to it, found a count of ${valid}`,
      );
  }
}
