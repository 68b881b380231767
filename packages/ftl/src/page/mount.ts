import { badBlocksOf } from '../blocks/bad-blocks.js';
import type { FtlContext } from '../ftl.js';
import type { Flash } from '../superblock/flash.js';
import { SuperblockLayer } from '../superblock/layer.js';
import type { Layout } from '../superblock/layout.js';
import { metadataShareOf, type UnitOptions } from './options.js';
import { pageMappedLayout } from './sizing.js';
import { Spare } from './spare.js';

/** The flash as a page-mapped scheme finds it at power-on. */
export interface Mounted {
  layout: Layout;
  /** The layer if there is one, else the NAND. */
  flash: Flash;
  layer: SuperblockLayer | undefined;
  spare: Spare;
}

export function mount({ nand, powerProtected }: FtlContext, options: Partial<UnitOptions> = {}): Mounted {
  const layout = pageMappedLayout(nand.geometry, options);
  const metadata = metadataShareOf(options);
  if (layout.unitsPerProgram === 1 && layout.stripeDies === 1 && metadata === 0) {
    return { layout, flash: nand, layer: undefined, spare: new Spare(nand, badBlocksOf(nand)) };
  }
  const layer = new SuperblockLayer(nand, layout, { metadata, powerProtected });
  const bad = new Set<number>();
  for (let block = 0; block < layer.geometry.blocks; block++) if (layer.isBad(block)) bad.add(block);
  return { layout, flash: layer, layer, spare: new Spare(nand, bad) };
}
