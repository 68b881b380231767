import * as z from 'zod';
import { wordLinesTogether } from './flaws.js';
import { type ChipPages, type Layout, layoutFor } from './layout.js';

const UNIT_SIZES = {
  '512B': 512,
  '1KiB': 1024,
  '2KiB': 2048,
  '4KiB': 4096,
  '8KiB': 8192,
  '16KiB': 16384,
  '32KiB': 32768,
  '64KiB': 65536,
};
const UNIT_NAMES = Object.keys(UNIT_SIZES) as (keyof typeof UNIT_SIZES)[];

/** The options that shape the superblock layer. */
export const layerOptions = z.strictObject({
  mappingUnit: z
    .union([z.literal(Object.values(UNIT_SIZES)), z.enum(UNIT_NAMES)], `expected one of ${UNIT_NAMES.join(', ')}`)
    .optional()
    .describe('the size that the map deals in; it must divide the page. Default: the page')
    .meta({ fuzz: [512, 512, 1024, 4096] }),
  superblocks: z.boolean().default(false).describe('open, collect and erase a block of every die and plane together'),
  metadata: z
    .union(
      [z.number().min(0).max(1), z.string().regex(/^(100|\d{1,2}(\.\d+)?)%$/)],
      'expected a share from 0 to 1, or such as 2.5%',
    )
    .default(0)
    .describe("further programs for the firmware's own records, as a share of all others; they take no room")
    .meta({ fuzz: [0, 0, 0.025, 1] }),
});

export type LayerOptions = z.output<typeof layerOptions>;

export const unitBytesOf = ({ mappingUnit }: Partial<LayerOptions>): number | undefined =>
  typeof mappingUnit === 'string' ? UNIT_SIZES[mappingUnit] : mappingUnit;

export const metadataShareOf = ({ metadata = 0 }: Partial<LayerOptions>): number =>
  typeof metadata === 'string' ? Number.parseFloat(metadata) / 100 : metadata;

/** The layout that these options give on a chip. It serves as a scheme's `layout`. */
export function layerLayout(chip: ChipPages, options: Partial<LayerOptions> = {}): Layout {
  const layout = layoutFor(chip, unitBytesOf(options), options.superblocks ? chip.dies : 1);
  const wordLines = wordLinesTogether(chip.pagesPerBlock / (chip.pagesPerWordLine ?? 1), chip.datasheet);
  return wordLines > 1 ? { ...layout, unitsPerProgram: wordLines * layout.unitsPerProgram } : layout;
}

/** False if the layer would only pass each call on to the NAND. */
export const layerHasWork = (layout: Layout, options: Partial<LayerOptions>): boolean =>
  layout.unitsPerProgram > 1 || layout.stripeDies > 1 || metadataShareOf(options) > 0;
