// The part of the WebAssembly API that we use. TypeScript declares it only along with the whole DOM.

export type Compiled = { readonly brand: 'WebAssembly.Module' };
export type Imports = Record<string, Record<string, (...values: number[]) => unknown>>;

interface Engine {
  compile(bytes: Uint8Array): Promise<Compiled>;
  Module: new (bytes: Uint8Array) => Compiled;
  Instance: new (module: Compiled, imports: Imports) => { exports: Record<string, unknown> };
}

export const engine = (globalThis as unknown as { WebAssembly: Engine }).WebAssembly;

export const WASM_PAGE_BYTES = 65536;
