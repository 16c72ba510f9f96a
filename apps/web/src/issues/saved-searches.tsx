import { useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import { useState, type ReactNode } from 'react';
import { unwrap, type Reply } from '@errata/api-client';
import { api, PROJECT, queries } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { useAction } from '../ui/action';
import { FormDialog } from '../ui/dialog';
import { Input } from '../ui/form';
import { Icon } from '../ui/icon';
import { Menu } from '../ui/menu';
import { MenuItems } from '../ui/picker';

const SAVED = `${PROJECT}/saved-searches` as const;

export type Sort = Reply<typeof SAVED>[number]['sort'];

export function SavedSearches({ query, sort }: { query: string; sort: Sort }): ReactNode {
  const project = useProject();
  const path = { projectId: project.id };
  const canWrite = useCanWrite(project);
  const { data: saved = [] } = useQuery(queries.get(SAVED, { path }));
  const [isSaving, setSaving] = useState(false);
  const { run } = useAction();
  const remove = (searchId: number): void =>
    run(() => unwrap(api.DELETE(`${SAVED}/{searchId}`, { params: { path: { ...path, searchId } } })));

  return (
    <>
      <Menu label="Saved searches" look="button square" face={<Icon name="bookmark" />}>
        <ul>
          {saved.map(({ id, name, query, sort }) => (
            <li key={id} className="row">
              <Link
                to="/projects/$projectId/issues"
                params={path}
                search={{ query, sort }}
                className="menu-item truncate"
                title={query}
              >
                <span className="truncate">{name}</span>
              </Link>
              {canWrite && (
                <button className="button quiet square" aria-label={`Delete ${name}`} onClick={() => remove(id)}>
                  <Icon name="close" />
                </button>
              )}
            </li>
          ))}
          {saved.length === 0 && <li className="list-item soft">No searches are saved.</li>}
        </ul>
        {canWrite && <MenuItems commands={[{ name: 'Save this search…', run: () => setSaving(true) }]} />}
      </Menu>
      {isSaving && (
        <FormDialog
          title="Save this search"
          verb="Save"
          submit={({ text }) =>
            unwrap(api.POST(SAVED, { params: { path }, body: { name: text('name'), query: text('query'), sort } }))
          }
          onClose={() => setSaving(false)}
        >
          <Input label="Name" hint="Everyone in the project will see it." name="name" maxLength={200} required />
          <Input label="Query" name="query" defaultValue={query} />
        </FormDialog>
      )}
    </>
  );
}
