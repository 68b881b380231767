import type { RunResult } from '@flashlab/drive';
import { mapCellOf, number, percent } from '@flashlab/study/internal';
import { useState } from 'preact/hooks';

const [WIDTH, HEIGHT] = [380, 165];
const GAP = 0.16;

/** A square for each block, filled as far as its pages are valid, and the darker the fuller. */
export function BlockMap({ result }: { result: RunResult }) {
  const { blockValidity } = result;
  const [sorted, setSorted] = useState(false);
  const shares = sorted ? blockValidity.toSorted((a, b) => b - a) : blockValidity;
  const columns = Math.ceil(Math.sqrt((shares.length * WIDTH) / HEIGHT)) || 1;
  const { noun, perCell } = mapCellOf(result);
  const mean = shares.reduce((sum, share) => sum + share, 0) / shares.length;
  const side = 1 - GAP;
  return (
    <figure class="chart map">
      <figcaption>
        <h3>Blocks at the end</h3>
        <label>
          <input type="checkbox" checked={sorted} onChange={() => setSorted(!sorted)} /> fullest first
        </label>
      </figcaption>
      <svg
        viewBox={`0 0 ${columns} ${Math.max(Math.ceil(shares.length / columns), (columns * HEIGHT) / WIDTH)}`}
        role="img"
        aria-label={`Block map. On average ${percent(mean)} of a block's pages are valid.`}
      >
        {shares.map((share, cell) => (
          <g key={cell} transform={`translate(${cell % columns} ${Math.floor(cell / columns)})`}>
            <rect width={side} height={side} class="room" />
            <rect
              width={side}
              height={side * share}
              y={side * (1 - share)}
              fill={`hsl(${165 + 65 * share ** 4} 65% ${62 - 42 * share ** 5}%)`}
            />
          </g>
        ))}
      </svg>
      <small>
        {shares.length === 0
          ? 'This FTL does not say which pages are valid.'
          : `A square is ${perCell > 1 ? `the mean of ${number(perCell)} ${noun}s` : `a ${noun}`}, filled as far as its pages are valid.`}
      </small>
    </figure>
  );
}
