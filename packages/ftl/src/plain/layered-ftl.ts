import type { Counters, Ftl, FtlContext } from '../ftl.js';
import type { PlainNand } from './plain-nand.js';

/** An FTL that runs on a `PlainNand`, with the flushes and the counts of the layer below it. */
export function layeredFtl(inner: Ftl, nand: PlainNand, { powerProtected, warn }: FtlContext): Ftl {
  const { layer } = nand;
  const holdsUnits = layer.layout.unitsPerProgram > 1;

  // Each returns what the FTL did, so that a caller can tell an async method.
  const own: Ftl = {
    layer,
    medium: layer,
    read: (page) => inner.read(page),
    write(page, data, stream) {
      // A page that was sensed for an earlier request is no longer in its die's register.
      layer.beginCopies();
      nand.inHostWrite = true;
      try {
        return inner.write(page, data, stream);
      } finally {
        nand.inHostWrite = false;
      }
    },
    trim: (page) => inner.trim(page),
    finishRequest: inner.finishRequest?.bind(inner),
    expect: inner.expect?.bind(inner),
    counters() {
      const counters = inner.counters?.() ?? {};
      if (counters instanceof Promise) return counters;
      const { paddingPages = 0, metadataPrograms = 0 } = counters;
      return {
        ...counters,
        paddingPages: Number(paddingPages) + layer.counts.padding,
        metadataPrograms: Number(metadataPrograms) + layer.counts.metadata,
        programBufferEvictions: layer.evictions,
      };
    },
    summarise(counters: Counters) {
      const { paddingPages, metadataPrograms, programBufferEvictions } = counters;
      if (Number(programBufferEvictions) > 0) {
        warn?.(
          'The FTL wrote to more blocks in turn than it has program buffers, and each change cost a padded program. ftl.openBlocks gives it more.',
        );
      }
      return { ...(inner.summarise?.(counters) ?? counters), paddingPages, metadataPrograms, programBufferEvictions };
    },
  };
  if (inner.collectIdle) {
    own.collectIdle = () => {
      layer.beginCopies();
      return inner.collectIdle?.() as boolean;
    };
  }
  if (holdsUnits && !powerProtected) {
    own.flush = () => {
      const result = inner.flush?.();
      layer.secure();
      return result;
    };
  }
  if (holdsUnits) {
    own.drain = () => {
      inner.drain?.();
      layer.drain();
    };
  }
  return Object.setPrototypeOf(own, forwardingTo(inner));
}

/** Has every member of the FTL, so that none can be forgotten. */
function forwardingTo(inner: Ftl): object {
  return new Proxy(
    {},
    {
      has: (_, key) => key in inner,
      get(_, key) {
        const value = Reflect.get(inner, key);
        return typeof value === 'function' && key !== 'constructor' ? value.bind(inner) : value;
      },
    },
  );
}
