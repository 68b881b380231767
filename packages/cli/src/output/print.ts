/** Names from users' files must not steer the terminal. */
const printable = (text: string): string => text.replace(/(?![\n\t])\p{Cc}/gu, '\ufffd');

export const print = (text: string): void => void process.stdout.write(`${printable(text)}\n`);
export const tell = (text: string): void => void process.stderr.write(`${printable(text)}\n`);
export const warn = (sentence: string): void => tell(`warning: ${sentence}`);
export const jsonText = (document: unknown): string => `${JSON.stringify(document, null, 2)}\n`;
export const printJson = (document: unknown): void => void process.stdout.write(jsonText(document));
