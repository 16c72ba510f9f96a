import type { ReactNode } from 'react';
import type { Frame } from './frames';

type Unmapped = NonNullable<Frame['unmapped']>;

export function WhyUnmapped({ unmapped, release }: { unmapped: Unmapped; release: string | null }): ReactNode {
  const { reason, problem, nearest = [] } = unmapped;
  return (
    <div className="list-item column tight why-unmapped">
      <p>
        {explain(reason, release ? `release ${release}` : 'this build')} {problem}
      </p>
      {nearest.length > 0 && (
        <div>
          <p>The nearest uploaded names:</p>
          <ul className="mono">
            {nearest.map((name) => (
              <li key={name}>{name}</li>
            ))}
          </ul>
        </div>
      )}
    </div>
  );
}

function explain(reason: Unmapped['reason'], build: string): string {
  switch (reason) {
    case 'no_release':
      return 'The event names no release and no debug ID, so no source map can be found for it. If this code is built, set a release in the SDK.';
    case 'nothing_uploaded':
      return `No source maps have been uploaded for ${build}.`;
    case 'no_such_path':
      return `None of the source maps of ${build} matches this file's path.`;
    case 'invalid_map':
      return "This file's source map cannot be read.";
    case 'map_unavailable':
      return "This file's source map could not be loaded from storage when the event arrived.";
    case 'position_not_covered':
      return 'The source map has nothing at this line and column. It may come from another build.';
  }
}
