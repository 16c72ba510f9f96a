import type { ReactNode } from 'react';
import type { paths } from '@errata/api-client';
import type { PROJECT } from '../api';
import { plural } from '../ui/format';

type Preview =
  paths[`${typeof PROJECT}/grouping-rules/preview`]['post']['responses'][200]['content']['application/json'];

export function GroupingPreview({ preview }: { preview: Preview }): ReactNode {
  const { eventCount, isComplete, movedCount, merges, splits, discards } = preview;
  return (
    <div className="list-item column" role="status">
      <p className="notice" data-tone="info">
        {movedCount.toLocaleString('en')} of {isComplete ? 'all' : 'a sample of'} {plural(eventCount, 'stored event')}{' '}
        would move to another issue.
      </p>
      {merges.map(({ into, from }, index) => (
        <Shares key={index} heading={`Merged into ${into.title}`} shares={from} />
      ))}
      {splits.map(({ from, into }, index) => (
        <Shares key={index} heading={`Split from ${from.title}`} shares={into} />
      ))}
      {discards.length > 0 && <Shares heading="No longer stored" shares={discards} />}
    </div>
  );
}

function Shares({ heading, shares }: { heading: string; shares: Preview['discards'] }): ReactNode {
  return (
    <div>
      <h3 className="truncate">{heading}</h3>
      <ul>
        {shares.map(({ issueId, title, eventCount }, index) => (
          <li key={index} className="row">
            <span className="truncate">
              <span className="soft">{issueId ? `#${issueId}` : 'New'}</span> {title}
            </span>
            <span className="badge push">{plural(eventCount, 'event')}</span>
          </li>
        ))}
      </ul>
    </div>
  );
}
