import type { Nand } from '@flashlab/nand';
import { SuperblockLayer } from './layer.js';
import { type LayerOptions, layerLayout, metadataShareOf } from './options.js';

/** The layer that `layerOptions` describe, on a new NAND or on one that has lost power. */
export function openLayer(
  { nand, powerProtected }: { nand: Nand; powerProtected?: boolean | undefined },
  options: Partial<LayerOptions> = {},
): SuperblockLayer {
  const metadata = metadataShareOf(options);
  return new SuperblockLayer(nand, layerLayout(nand.geometry, options), { metadata, powerProtected });
}
