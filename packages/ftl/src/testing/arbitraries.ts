// The fuzzer's drives, model and invariants, for property tests with fast-check.
import { CUT_EFFECTS, type Nand } from '@flashlab/nand';
import type * as FastCheck from 'fast-check';
import type { Ftl, Scheme } from '../ftl.js';
import { nothingAccepted } from './block/draw-setup.js';
import { type FuzzCase, type Step, unitOf } from './engine/case.js';
import { isRefusal } from './engine/drives.js';
import { describeOperation } from './engine/explain.js';
import { Player } from './engine/player.js';
import { Random } from './engine/random.js';
import { type FuzzOptions, spaceOf } from './engine/settings.js';
import { targetOf } from './targets.js';
import type { ZonedModel } from './zoned/zoned-model.js';

/** An FTL on a NAND, beside the model of what it must hold. */
export interface TestDrive {
  readonly nand: Nand;
  /** A power cycle replaces it. */
  readonly ftl: Ftl;
  readonly setup: Omit<FuzzCase, 'operations'>;
  /** Carries out an operation and checks every invariant. It throws a `Violation`. */
  run(operation: FuzzCase['operations'][number]): void;
}

export interface FtlArbitraries {
  /** Tiny drives that the scheme takes, each with options from its schema. */
  drives: FastCheck.Arbitrary<TestDrive['setup']>;
  /** Lists of commands, for `fc.modelRun`. Each fits any drive. */
  commands: FastCheck.Arbitrary<Iterable<FastCheck.Command<object, TestDrive>>>;
  /** The single kinds of command, to put with your own into `fc.commands`. */
  eachCommand: FastCheck.Arbitrary<FastCheck.Command<object, TestDrive>>[];
  /** The first argument of `fc.modelRun` returns this. */
  start(setup: TestDrive['setup']): { model: object; real: TestDrive };
}

const MOST_COMMANDS = 120;
const LONGEST_REQUEST = 40;

/** Its step depends on the drive, since addresses wrap at the drive's end. */
class DriveCommand implements FastCheck.Command<object, TestDrive> {
  private text: string;

  constructor(
    name: string,
    private readonly stepOn: (drive: TestDrive) => Step,
  ) {
    this.text = name;
  }

  check(): boolean {
    return true;
  }

  run(_model: object, drive: TestDrive): void {
    const step = this.stepOn(drive);
    this.text = describeOperation(step, unitOf(drive.setup.drive));
    drive.run(step);
  }

  toString(): string {
    return this.text;
  }
}

/**
 * Arbitraries and model-based commands for one scheme.
 * @param fc fast-check itself, so that the test and the kit use the same copy
 * @param settings as for `fuzzFtl`: the `options` and `drive` to hold fixed, the `faults`, and `durableTrims`
 */
export function ftlArbitraries(
  fc: typeof FastCheck.default,
  scheme: string | Scheme,
  settings: FuzzOptions = {},
): FtlArbitraries {
  const target = targetOf(scheme);
  const space = spaceOf(scheme, settings);
  const zonesOf = new WeakMap<TestDrive, number>();

  function start(setup: TestDrive['setup']): { model: object; real: TestDrive } {
    const player = new Player(target, setup, { operations: () => [] }, { workPerCheck: 0 });
    const { bench } = player;
    for (const _ of bench.start());
    const real: TestDrive = {
      nand: bench.nand,
      setup,
      get ftl() {
        return bench.ftl as Ftl;
      },
      run(operation) {
        if (!player.readOnly) for (const _ of player.perform(operation));
      },
    };
    zonesOf.set(real, (bench.model as ZonedModel).device?.zones);
    return { model: bench.model, real };
  }

  function driveFor(seed: number): TestDrive['setup'] {
    const plan = { kind: 'tiny', theme: 0, pass: 0, depth: 1 } as const;
    let reason: string | undefined;
    const declined = (why: string): void => {
      reason = why;
    };
    for (const setup of target.commands.setups(space, plan, new Random(seed, 'drive'), declined)) {
      try {
        start(setup);
      } catch (error) {
        // Any other error is the property's to report.
        if (isRefusal(error)) continue;
      }
      return setup;
    }
    throw nothingAccepted(space, reason);
  }

  const fixed = (step: Step): DriveCommand => new DriveCommand(describeOperation(step, 1), () => step);
  const request = (op: 'write' | 'read' | 'trim', longest: number) =>
    fc.tuple(fc.nat(2 ** 16), fc.integer({ min: 1, max: longest }), fc.boolean(), fc.nat(3)).map(
      ([first, length, inSectors, stream]) =>
        new DriveCommand(op, ({ setup: { drive } }) => {
          const grain = inSectors ? 1 : unitOf(drive);
          const sectors = drive.logicalPages * unitOf(drive);
          const sector = (first * grain) % sectors;
          const count = Math.min(length * grain, sectors - sector);
          return op === 'write' ? { op, sector, count, stream } : { op, sector, count };
        }),
    );
  const zoneCommand = fc
    .tuple(
      fc.constantFrom('write', 'append', 'reset', 'open', 'close', 'finish'),
      fc.nat(64),
      fc.integer({ min: 1, max: 16 }),
    )
    .map(
      ([command, zone, sectors]) =>
        new DriveCommand(command, (drive) => ({
          op: 'zone',
          command,
          zone: zone % Number(zonesOf.get(drive)),
          sectors,
        })),
    );
  const has = (fault: string): boolean => space.faults.some((each) => each === fault);
  const effects = CUT_EFFECTS.filter(has);
  const cut = (clean: boolean) =>
    fc.tuple(fc.nat(30), fc.subarray(effects), fc.nat(20)).map(
      ([after, wanted, pattern]) =>
        new DriveCommand('cut', ({ nand }) => {
          const left = wanted.filter((effect) => nand.datasheet.has(effect));
          return { op: 'cut', after, clean, ...(left.length > 0 && { effects: left, pattern }) };
        }),
    );
  const failure = fc
    .tuple(fc.constantFrom('program', 'erase'), fc.nat(8))
    .map(([of, after]) => fixed({ op: 'fail', of, after }));
  const changes =
    target.scheme.commandSet === 'zoned'
      ? [zoneCommand, zoneCommand, zoneCommand]
      : [
          request('write', 1),
          request('write', LONGEST_REQUEST),
          request('write', LONGEST_REQUEST),
          request('trim', 4),
          fc.constant(0).map(() => fixed({ op: 'idle' })),
        ];
  const always = (step: Step) => fc.constant(step).map(fixed);
  const eachCommand = [
    ...changes,
    request('read', LONGEST_REQUEST),
    always({ op: 'flush' }),
    ...(has('restart') ? [always({ op: 'restart' })] : []),
    ...(has('cut') ? [cut(true)] : []),
    ...(has('torn') ? [cut(false)] : []),
    ...(has('grown-bad-blocks') ? [failure] : []),
    ...(has('weak') ? [always({ op: 'fade' })] : []),
  ];
  return {
    drives: fc.noShrink(fc.nat()).map(driveFor),
    commands: fc.commands(eachCommand, { maxCommands: MOST_COMMANDS, size: 'max' }),
    eachCommand,
    start,
  };
}
