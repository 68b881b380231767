import { badBlocksOf } from '../blocks/bad-blocks.js';
import type { FtlContext } from '../ftl.js';
import type { Flash } from '../superblock/flash.js';
import { isFlawed } from '../superblock/flaws.js';
import type { SuperblockLayer } from '../superblock/layer.js';
import type { Layout } from '../superblock/layout.js';
import { openLayer } from '../superblock/open.js';
import { type LayerOptions, layerHasWork, layerLayout } from '../superblock/options.js';
import { Health } from './health.js';

/** The flash as a page-mapped scheme finds it at power-on. */
export interface Mounted {
  layout: Layout;
  /** The layer if there is one, else the NAND. */
  flash: Flash;
  layer: SuperblockLayer | undefined;
  health: Health;
}

export function mount(
  { nand, powerProtected }: FtlContext,
  options: Partial<LayerOptions> = {},
  isNew: boolean = false,
): Mounted {
  const layout = layerLayout({ ...nand.geometry, datasheet: nand.datasheet }, options);
  if (!layerHasWork(layout, options) && !isFlawed(nand.datasheet)) {
    return { layout, flash: nand, layer: undefined, health: new Health(nand, badBlocksOf(nand)) };
  }
  const layer = openLayer({ nand, powerProtected }, options, isNew);
  const bad = new Set<number>();
  for (let block = 0; block < layer.geometry.blocks; block++) if (layer.isBad(block)) bad.add(block);
  return { layout, flash: layer, layer, health: new Health(nand, bad) };
}
