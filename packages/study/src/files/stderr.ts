import { Console } from 'node:console';

/** Where notes and warnings go when the caller takes none. Names from users' files must not steer the terminal. */
export const tell = (text: string): void =>
  void process.stderr.write(`${text.replace(/(?![\n\t])\p{Cc}/gu, '\ufffd')}\n`);
export const warn = (sentence: string): void => tell(`warning: ${sentence}`);

/** What a user's module logs must not end up within a result. */
export function logToStderr(): void {
  globalThis.console = new Console(process.stderr);
}
