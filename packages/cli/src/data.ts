export type Data = Record<string, unknown>;

export const isData = (value: unknown): value is Data => Object.prototype.toString.call(value) === '[object Object]';
