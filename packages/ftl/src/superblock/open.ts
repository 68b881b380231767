import type { Nand } from '@flashlab/nand';
import { SuperblockLayer } from './layer.js';
import { type LayerOptions, layerLayout, metadataShareOf } from './options.js';

/**
 * The layer that `layerOptions` describe, on a new NAND or on one that has lost power.
 * @param isNew spares a chip with hidden faults the erase of every block that looks blank
 */
export function openLayer(
  { nand, powerProtected }: { nand: Nand; powerProtected?: boolean | undefined },
  options: Partial<LayerOptions> = {},
  isNew: boolean = false,
): SuperblockLayer {
  const metadata = metadataShareOf(options);
  const layout = layerLayout({ ...nand.geometry, datasheet: nand.datasheet }, options);
  return new SuperblockLayer(nand, layout, { metadata, powerProtected, isNew });
}
