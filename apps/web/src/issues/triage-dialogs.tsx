import { useQuery, useSuspenseQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, ISSUES, meQuery, PROJECT, queries, type Issue } from '../api';
import { useKnownValues, useProject } from '../projects/current';
import { FormDialog } from '../ui/dialog';
import { Checkbox, Input } from '../ui/form';
import { Picker } from '../ui/picker';
import { nameOf, type Change } from './changes';

export type Question = 'assign' | 'resolve' | 'ignore' | 'merge' | 'delete';

interface Props {
  issues: Issue[];
  apply: (change: Change) => void;
  onDeleted?: () => Promise<void>;
  onClose: () => void;
}

export function TriageDialog({ question, ...props }: Props & { question: Question }): ReactNode {
  const Asker = { assign: Assign, resolve: Resolve, ignore: Ignore, merge: Merge, delete: Delete }[question];
  return <Asker {...props} />;
}

function Assign({ apply, onClose }: Props): ReactNode {
  const me = useSuspenseQuery(meQuery).data;
  const path = { projectId: useProject().id };
  const { data = [] } = useQuery(queries.get(`${PROJECT}/assignees`, { path, query: { limit: 1000 } }));
  const people = [
    { id: me.id, email: `${me.email} (you)` },
    { id: null, email: 'Nobody' },
    ...data.filter(({ id }) => id !== me.id).sort((a, b) => a.email.localeCompare(b.email)),
  ];
  const commands = people.map(({ id, email }) => ({ name: email, run: () => apply({ assigneeId: id }) }));
  return <Picker label="Assign to" commands={commands} onClose={onClose} />;
}

function Resolve({ apply, onClose }: Props): ReactNode {
  const [releases, environments] = [useKnownValues('release'), useKnownValues('environment')];
  return (
    <FormDialog
      title="Resolve in a release"
      verb="Resolve"
      onClose={onClose}
      submit={async ({ text, all }) => {
        const chosen = all('environments');
        const resolution = { release: text('release').trim(), environments: chosen.length > 0 ? chosen : undefined };
        apply({ status: 'resolved', resolution });
      }}
    >
      <Input
        label="Release"
        hint="Events from earlier releases will not reopen it."
        name="release"
        list="releases"
        maxLength={200}
        required
      />
      <datalist id="releases">
        {releases.map((release) => (
          <option key={release} value={release} />
        ))}
      </datalist>
      <fieldset className="field">
        <legend>Only these environments reopen it</legend>
        {environments.map((name) => (
          <Checkbox key={name} name="environments" value={name}>
            {name}
          </Checkbox>
        ))}
        <p className="soft small">With none chosen: production if it was seen there, and otherwise all.</p>
      </fieldset>
    </FormDialog>
  );
}

function Ignore({ apply, onClose }: Props): ReactNode {
  return (
    <FormDialog
      title="Ignore until…"
      verb="Ignore"
      onClose={onClose}
      submit={async ({ text, number }) => {
        const until = text('until') ? new Date(text('until')).toISOString() : undefined;
        apply({ status: 'ignored', ignore: { until, events: number('events'), users: number('users') } });
      }}
    >
      <p className="soft">It comes back when the first of these is reached.</p>
      <Input label="A time" name="until" type="datetime-local" />
      <div className="fields">
        <Input label="More events" name="events" type="number" min={1} />
        <Input label="More users" name="users" type="number" min={1} />
      </div>
    </FormDialog>
  );
}

function Merge({ issues, onClose }: Props): ReactNode {
  const request = { params: { path: { projectId: useProject().id } }, body: { ids: issues.map(({ id }) => id) } };
  return (
    <FormDialog
      title={`Merge ${nameOf(issues)}`}
      verb="Merge"
      onClose={onClose}
      submit={() => unwrap(api.POST(`${ISSUES}/merge`, request))}
    >
      <p>
        The one with the most events takes in the others, and their later events too. Its Grouping tab can split them
        again.
      </p>
    </FormDialog>
  );
}

function Delete({ issues, onDeleted, onClose }: Props): ReactNode {
  const request = { params: { path: { projectId: useProject().id } }, body: { ids: issues.map(({ id }) => id) } };
  return (
    <FormDialog
      title={`Delete ${nameOf(issues).toLowerCase()}`}
      verb="Delete for good"
      isDestructive
      onClose={onClose}
      submit={() => unwrap(api.POST(`${ISSUES}/delete`, request)).then(onDeleted)}
    >
      <p>
        The events, comments and activity go too, and this cannot be undone. If the error recurs, it starts a new issue.
      </p>
    </FormDialog>
  );
}
