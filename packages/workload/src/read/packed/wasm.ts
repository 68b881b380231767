// The reference decoders of zstd and xz, taken from their packages' files and driven directly. The versions are pinned.
// `readTrace` is synchronous and streams, and on Node 20 no library's public interface does that for these formats:
// - zstddec, xz-decompress and node-liblzma stream only asynchronously, or after an asynchronous start;
// - zstddec's own stream never ends on a window over 128 MiB, and xz-decompress stops after the first of joined streams;
// - fzstd checks no checksum, reaches back only 32 MiB, and unpacks 4 MB a second with a window of 256 MiB;
// - @napi-rs/lzma unpacks a whole file into memory, and zstd-napi needs a download or a compiler to install.
import { Damage } from '../bytes.js';
import { nodeModules } from '../node.js';

/** As much of it as is needed. Its full types come only with the DOM's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export interface WasmMemory {
  memory: { buffer: ArrayBuffer };
}

const compiled = new Map<string, object>();

/** A decoder with a memory of its own, which goes when the decoder does. */
export function instantiate<Exports extends WasmMemory>(kind: string, entry: string, imports: object = {}): Exports {
  let module = compiled.get(entry);
  if (!module) {
    const node = nodeModules();
    if (!node) throw new Damage(`this file is ${kind}, which only Node can unpack; unpack it first, or use gzip`);
    const [base64] = /AGFzbQ[\w+/=]+/.exec(node.fs.readFileSync(node.resolve(entry), 'latin1')) ?? [''];
    module = new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
    compiled.set(entry, module);
  }
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
