import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, PROJECT, queries } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { Meter } from '../ui/chart';
import { DialogButton } from '../ui/dialog';
import { plural } from '../ui/format';
import { Item, List } from '../ui/list';
import { Section } from '../ui/page';
import { RelativeTime } from '../ui/time';

const JOBS = `${PROJECT}/regroupings` as const;
const CAUSES = {
  maps: 'A late source map',
  rules: 'The rules',
  merge: 'A merge',
  unmerge: 'An unmerge',
  delete: 'A deletion',
};

export function Regroupings(): ReactNode {
  const project = useProject();
  const path = { projectId: project.id };
  const jobs = useQuery({
    ...queries.get(JOBS, { path, query: { limit: 10 } }),
    refetchInterval: ({ state }) => (state.data?.some(({ finishedAt }) => !finishedAt) ? 1000 : false),
  });
  const start = useCanWrite(project) && (
    <DialogButton
      label="Regroup now"
      title="Regroup the stored events"
      verb="Regroup"
      submit={() => unwrap(api.POST(JOBS, { params: { path } }))}
    >
      <p>Every stored event moves to the issue that the saved rules give it. New events keep arriving meanwhile.</p>
    </DialogButton>
  );

  return (
    <Section title="Regroupings" about="The latest jobs that moved stored events." actions={start}>
      <List query={jobs} empty="No stored event has been moved.">
        {({ id, cause, total, scanned, moved, lastError, createdAt, finishedAt }) => (
          <Item
            key={id}
            name={<strong>{CAUSES[cause]}</strong>}
            about={
              <div className="column tight">
                <p>
                  <RelativeTime time={createdAt} /> · {plural(scanned, 'event')} read · {moved.toLocaleString('en')}{' '}
                  moved
                  {lastError && ` · to be tried again after: ${lastError}`}
                </p>
                {!finishedAt && <Meter label="Progress" share={scanned / (total || Infinity)} tone="info" />}
              </div>
            }
          >
            <span className="badge" data-tone={finishedAt ? 'success' : 'info'}>
              {finishedAt ? 'Finished' : 'Running'}
            </span>
          </Item>
        )}
      </List>
    </Section>
  );
}
