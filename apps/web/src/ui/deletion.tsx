import type { ReactNode } from 'react';
import { startAfresh } from '../api';
import { DialogButton } from './dialog';
import { Input } from './form';
import { Item } from './list';
import { Section } from './page';

export function Deletion({
  what,
  slug,
  remove,
}: {
  what: string;
  slug: string;
  remove: () => Promise<unknown>;
}): ReactNode {
  const consequence = 'All of its data is removed from every tier. This cannot be undone.';
  return (
    <Section title={`Delete the ${what}`}>
      <ul className="card">
        <Item name={consequence}>
          <DialogButton
            label={`Delete ${what}…`}
            look="danger"
            title={`Delete ${slug}`}
            verb="Delete for good"
            isDestructive
            submit={() => remove().then(startAfresh)}
          >
            <p>{consequence}</p>
            <Input label={`Type "${slug}" to confirm`} pattern={slug} autoComplete="off" required />
          </DialogButton>
        </Item>
      </ul>
    </Section>
  );
}
