import { useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { LOGS, queries } from '../api';
import { Attributes } from '../search/attributes';
import { CopyButton } from '../ui/copy';
import { formatPrecise } from '../ui/format';
import { Icon } from '../ui/icon';
import { Panel, Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { LogCells } from './log-line';
import { logsRoute, toneOf } from './route';

const LINES_AROUND = 8;

interface LogPanelProps {
  logId: string;
  onFilter: (term: string) => void;
  onClose: () => void;
}

export function LogPanel({ logId, onFilter, onClose }: LogPanelProps): ReactNode {
  const { projectId } = logsRoute.useParams();
  const navigate = logsRoute.useNavigate();
  const context = useQuery(
    queries.page(`${LOGS}/{logId}/context`, {
      path: { projectId, logId },
      query: { before: LINES_AROUND, after: LINES_AROUND },
    }),
  );

  return (
    <Panel title="Log" onClose={onClose}>
      <Loaded query={context} rows={3}>
        {({ rows: { before, log, after } }) => {
          const { level, service, environment, release, traceId, spanId } = log;
          return (
            <>
              <div className="row">
                <span className="badge" data-tone={toneOf(level)}>
                  {level}
                </span>
                <span className="soft">{formatPrecise(log.time)}</span>
                <span className="row push">
                  <CopyButton text={JSON.stringify(log, null, 2)} what="as JSON" />
                </span>
              </div>
              <pre className="log-message" tabIndex={0}>
                {log.message}
              </pre>
              {traceId && (
                <Link to="/projects/$projectId/traces/$traceId" params={{ projectId, traceId }} className="button">
                  <Icon name="trace" /> Open its trace
                </Link>
              )}
              <Section title="Attributes">
                <Attributes
                  fields={{ service, environment, release, traceId, spanId }}
                  attributes={log.attributes}
                  onFilter={onFilter}
                />
              </Section>
              <Section title="Surrounding lines">
                <div className="card log-excerpt">
                  {[...before, log, ...after].map((line) => (
                    <button
                      key={line.id}
                      className="log-line"
                      title={`${line.service}: ${line.message.slice(0, 500)}`}
                      aria-current={line === log}
                      onClick={() => void navigate({ search: (search) => ({ ...search, log: line.id }) })}
                    >
                      <LogCells log={line} />
                    </button>
                  ))}
                </div>
              </Section>
            </>
          );
        }}
      </Loaded>
    </Panel>
  );
}
