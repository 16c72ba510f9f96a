import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { LOGS, PROJECT, queries } from '../api';
import { useProject } from '../projects/current';
import { formatBytes, formatDuration, formatShare, inWords } from '../ui/format';
import { Section } from '../ui/page';
import { Loaded } from '../ui/states';

const BEHIND_SECONDS = 30;
const TIERS = { hot: 'Postgres (hot)', warm: 'Local files (warm)', cold: 'S3 (cold)' };
const QUEUES: Record<string, string> = {
  ERRATA_SYMBOLICATE: 'Errors to map',
  ERRATA_SYMBOLICATE_OVERFLOW: 'Floods to map',
  ERRATA_GROUP: 'Errors to group',
  ERRATA_GROUP_OVERFLOW: 'Floods to group',
  ERRATA_LOGS: 'Logs and spans',
  ERRATA_LOGS_OVERFLOW: 'Floods of logs',
  ERRATA_OUTCOMES: 'Counts of drops',
};

export function queueName(stream: string): string {
  return QUEUES[stream] ?? stream;
}

export function Backlog(): ReactNode {
  const backlog = useQuery({
    ...queries.get(`${PROJECT}/backlog`, { path: { projectId: useProject().id } }),
    refetchInterval: 5000,
  });
  return (
    <Section title="Queues" about="All projects on this server share them.">
      <div className="card">
        <Loaded query={backlog} rows={3}>
          {(queues) => (
            <table className="table">
              <thead>
                <tr>
                  <th>Queue</th>
                  <th className="wide-only">Service</th>
                  <th className="number">Batches</th>
                  <th className="number wide-only">Full</th>
                  <th className="number">State</th>
                </tr>
              </thead>
              <tbody>
                {queues.map(({ stream, service, batches, oldestSeconds, fullness }) => (
                  <tr key={stream}>
                    <td>{queueName(stream)}</td>
                    <td className="soft wide-only">{service}</td>
                    <td className="number">{batches.toLocaleString('en')}</td>
                    <td className="number wide-only">{formatShare(fullness, 1)}</td>
                    <td className="number">
                      <span className="badge" data-tone={oldestSeconds < BEHIND_SECONDS ? 'success' : 'warning'}>
                        {oldestSeconds < BEHIND_SECONDS
                          ? 'Up to date'
                          : `${formatDuration(oldestSeconds * 1000)} behind`}
                      </span>
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          )}
        </Loaded>
      </div>
    </Section>
  );
}

export function Storage(): ReactNode {
  const path = { projectId: useProject().id };
  const storage = useQuery(queries.get(`${PROJECT}/storage`, { path }));
  const usage = useQuery(queries.get(`${LOGS}/usage`, { path }));
  return (
    <Section title="Disk" about="What this project takes, without indexes. The size of its events is an estimate.">
      <div className="card">
        <Loaded query={storage} rows={2}>
          {({ eventCount, eventBytes, sourceMapCount, sourceMapBytes }) => (
            <Loaded query={usage} rows={2}>
              {(tiers) => (
                <table className="table">
                  <thead>
                    <tr>
                      <th>Data</th>
                      <th>Tier</th>
                      <th className="number">Count</th>
                      <th className="number">Size</th>
                    </tr>
                  </thead>
                  <tbody>
                    <UsageRow name="Events" tier="Postgres" count={eventCount} bytes={eventBytes} />
                    {tiers.map(({ signal, tier, entries, bytes }) => (
                      <UsageRow
                        key={signal + tier}
                        name={inWords(signal)}
                        tier={TIERS[tier]}
                        count={entries}
                        bytes={bytes}
                      />
                    ))}
                    <UsageRow name="Source maps" tier="Blob store" count={sourceMapCount} bytes={sourceMapBytes} />
                  </tbody>
                </table>
              )}
            </Loaded>
          )}
        </Loaded>
      </div>
    </Section>
  );
}

function UsageRow({
  name,
  tier,
  count,
  bytes,
}: {
  name: string;
  tier: string;
  count: number;
  bytes: number;
}): ReactNode {
  return (
    <tr>
      <td>{name}</td>
      <td className="soft">{tier}</td>
      <td className="number">{count.toLocaleString('en')}</td>
      <td className="number">{formatBytes(bytes)}</td>
    </tr>
  );
}
