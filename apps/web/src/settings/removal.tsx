import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, PROJECT, queries } from '../api';
import { useProject } from '../projects/current';
import { Deletion } from '../ui/deletion';
import { DialogButton } from '../ui/dialog';
import { Input } from '../ui/form';
import { formatShortMoment, plural } from '../ui/format';
import { Item, List, rowsOf } from '../ui/list';
import { Section } from '../ui/page';

export function Removal(): ReactNode {
  const { id, slug } = useProject();
  const params = { path: { projectId: id } };
  const erasures = useInfiniteQuery({
    ...queries.pages(`${PROJECT}/erasures`, params),
    refetchInterval: ({ state }) => rowsOf(state.data ?? []).some(({ finishedAt }) => !finishedAt) && 3000,
  });
  const erase = (
    <DialogButton
      label="Erase a user…"
      title="Erase an end user"
      verb="Erase for good"
      isDestructive
      submit={({ text }) => unwrap(api.POST(`${PROJECT}/erasures`, { params, body: { endUserId: text('id') } }))}
    >
      <Input
        label="The user's id"
        hint="As your application sends it. This cannot be undone."
        name="id"
        maxLength={200}
        required
      />
    </DialogButton>
  );

  return (
    <>
      <Section title="Erasures" about="Remove one end user's events, logs and spans from every tier." actions={erase}>
        <List query={erasures} empty="Nobody has been erased.">
          {({ id, requestedAt, finishedAt, events, logs, spans }) => (
            <Item
              key={id}
              name={`Requested ${formatShortMoment(requestedAt)}`}
              about={`${plural(events, 'event')}, ${plural(logs, 'log')} and ${plural(spans, 'span')} removed`}
            >
              <span className="badge" data-tone={finishedAt ? 'success' : 'info'}>
                {finishedAt ? 'Finished' : 'Running'}
              </span>
            </Item>
          )}
        </List>
      </Section>
      <Deletion what="project" slug={slug} remove={() => unwrap(api.DELETE(PROJECT, { params }))} />
    </>
  );
}
