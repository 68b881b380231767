import { type RunResult, simulate } from '@flashlab/drive';
import type { Jobs, Progress } from '../protocol.js';

/** A browser ends a tab that takes too much, with no error to catch, so a larger drive is refused before that. */
const MOST_BYTES = 2 ** 31;

async function bytesOf(file: File): Promise<[string, Uint8Array]> {
  if (file.size >= MOST_BYTES / 2)
    throw new Error(`${file.name}: the page takes traces of under 1 GiB; run the scenario below by command`);
  const bytes = await file.arrayBuffer().catch(() => {
    throw new Error(`${file.name}: cannot be read; if it has changed, open it again`);
  });
  return [file.name, new Uint8Array(bytes)];
}

export async function experiment(
  { scenario, traces }: Jobs['experiment'][0],
  tell: (progress: Progress) => void,
): Promise<RunResult> {
  const files = Object.fromEntries(await Promise.all(traces.map(bytesOf)));
  return simulate(scenario, {
    files,
    freeBytes: MOST_BYTES,
    onProgress: (stage, share) => tell({ stage, share }),
  });
}
