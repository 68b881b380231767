// V8 keeps a small typed array on its heap, where it may move. With a buffer of its own, its address is a constant.
export const floatColumn = (length: number): Float64Array => new Float64Array(new ArrayBuffer(8 * length));
export const intColumn = (length: number): Int32Array => new Int32Array(new ArrayBuffer(4 * length));
