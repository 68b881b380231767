import './no-eval.js';
import { messageOf } from '@flashlab/drive/internal';
import type { Job, Jobs, Message, Progress } from '../protocol.js';
import { catalogue } from './catalogue.js';
import { experiment } from './experiment.js';
import { fuzzCase } from './fuzz-case.js';
import { lesson } from './lesson.js';

type Handlers = {
  [Kind in keyof Jobs]: (input: Jobs[Kind][0], tell: (progress: Progress) => void) => Promise<Jobs[Kind][1]>;
};

const HANDLERS: Handlers = { catalogue, lesson, fuzzCase, experiment };
const PROGRESS_MS = 100;

const post = (message: Message): void => postMessage(message);

addEventListener('message', async ({ data: { kind, input } }: MessageEvent<Job>) => {
  let toldAt = performance.now();
  const tell = (progress: Progress): void => {
    if (performance.now() - toldAt < PROGRESS_MS) return;
    toldAt = performance.now();
    post({ progress });
  };
  try {
    post({ output: await HANDLERS[kind](input as never, tell) });
  } catch (error) {
    post({ error: messageOf(error) });
  }
});
