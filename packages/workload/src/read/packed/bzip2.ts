// The library decodes one block at a time from a given bit, which keeps memory bounded. It checks each block's checksum.
// @ts-expect-error The package has no types.
import library from '@openpgp/seek-bzip';
import { type ByteStream, joined } from '../bytes.js';

interface Source {
  read(into: Uint8Array, at: number, count: number): number;
  seek(position: number): void;
  readByte(): number;
}

const bzip2 = library as { decodeBlock(source: Source, bit: number, sink: { writeByte(byte: number): void }): void };

const HEADER_BYTES = 4;
/** The 48 bits that open a block, and those that end a stream. A 32-bit checksum follows each. */
const [BLOCK, END] = [0x314159265359n, 0x177245385090n];
const MARK_BYTES = 10;

/** The mark that starts within the next byte, or just after it. Blocks are not aligned to bytes. */
function nextMark(stream: ByteStream): { bit: number; isEnd: boolean; checksum: number } {
  const bytes = stream.peek(MARK_BYTES + 1).subarray(0, MARK_BYTES + 1);
  if (bytes.length <= MARK_BYTES) throw new Error('unexpected end of file');
  const window = bytes.reduce((bits, byte) => (bits << 8n) | BigInt(byte), 0n);
  for (let bit = 1; bit <= 8; bit++) {
    const bits = window >> BigInt(8 - bit);
    const mark = BigInt.asUintN(48, bits >> 32n);
    if (mark === BLOCK || mark === END) return { bit, isEnd: mark === END, checksum: Number(BigInt.asIntN(32, bits)) };
  }
  throw new Error('a block does not start where the one before it ends');
}

/** Leaves the block's last byte in the stream, since the next mark may start in it. */
function decodeBlock(stream: ByteStream, header: Uint8Array, bit: number, writeByte: (byte: number) => void): void {
  let bytes = stream.peek(1);
  let at = 0;
  const source: Source = {
    read(into, from, count) {
      into.set(header, from);
      return count;
    },
    seek(position) {
      at = position;
    },
    readByte() {
      if (at === bytes.length) {
        stream.drop(at - 1);
        bytes = stream.peek(2);
        at = 1;
        if (bytes.length < 2) throw new Error('unexpected end of file');
      }
      return bytes[at++];
    },
  };
  bzip2.decodeBlock(source, bit, { writeByte });
  stream.drop(at - 1);
}

/** Joined files are one file, as pbzip2 writes them. A block unpacks to 46 MB at most. */
export function* bunzip2(stream: ByteStream): Generator<Uint8Array> {
  let output: Uint8Array = new Uint8Array(2 ** 20);
  let made = 0;
  const writeByte = (byte: number): void => {
    if (made === output.length) output = joined(output, output);
    output[made++] = byte;
  };
  while (stream.peek(1).length > 0) {
    const header = new Uint8Array(stream.peek(HEADER_BYTES).subarray(0, HEADER_BYTES));
    stream.drop(HEADER_BYTES - 1);
    let combined = 0;
    let mark = nextMark(stream);
    for (; !mark.isEnd; mark = nextMark(stream)) {
      made = 0;
      decodeBlock(stream, header, mark.bit, writeByte);
      combined = ((combined << 1) | (combined >>> 31)) ^ mark.checksum;
      yield output.subarray(0, made);
    }
    if (combined !== mark.checksum) throw new Error('its checksum is wrong');
    stream.drop(MARK_BYTES + 1);
  }
}
