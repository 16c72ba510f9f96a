import type { ReactNode } from 'react';
import { plural } from './format';

const GAP = 1;

interface SparklineProps {
  /** Oldest first. */
  hourlyCounts: number[];
  barWidth?: number;
  height?: number;
}

export function Sparkline({ hourlyCounts, barWidth = 3, height = 24 }: SparklineProps): ReactNode {
  const peak = Math.max(1, ...hourlyCounts);
  const total = hourlyCounts.reduce((sum, count) => sum + count, 0);
  const label = `${plural(total, 'event')} in the last ${hourlyCounts.length} hours`;
  return (
    <svg width={hourlyCounts.length * (barWidth + GAP)} height={height} display="block" role="img" aria-label={label}>
      <title>{label}</title>
      {hourlyCounts.map((count, hour) => {
        const bar = count === 0 ? 1 : Math.max(3, Math.round((count / peak) * height));
        const colour = count === 0 ? '--line-strong' : hour === hourlyCounts.length - 1 ? '--accent' : '--chart';
        return (
          <rect
            key={hour}
            x={hour * (barWidth + GAP)}
            y={height - bar}
            width={barWidth}
            height={bar}
            rx="0.5"
            fill={`var(${colour})`}
          />
        );
      })}
    </svg>
  );
}
