import type { ReactNode } from 'react';
import type { IssueEvent } from '../api';
import { text } from '../search-params';
import { Section } from '../ui/page';
import { entriesOf, Properties } from '../ui/properties';

export function Request({ request = {} }: { request: IssueEvent['request'] }): ReactNode {
  const { method, url, ...parts } = request;
  if (entriesOf(request).length === 0) return null;
  return (
    <Section title="Request">
      <div className="card divided">
        {(text(method) ?? text(url)) && (
          <p className="list-item mono">
            <strong>{text(method)}</strong> {text(url)}
          </p>
        )}
        {entriesOf(parts).map(([name, part]) => (
          <div key={name} className="list-item column tight request-part">
            <h3 className="small">{name}</h3>
            {typeof part === 'object' && part !== null ? (
              <Properties values={part} isCode />
            ) : (
              <pre>{String(part)}</pre>
            )}
          </div>
        ))}
      </div>
    </Section>
  );
}
