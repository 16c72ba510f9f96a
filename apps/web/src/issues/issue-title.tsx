import type { ReactNode } from 'react';

/** Sets an exception's type apart from its message. */
export function IssueTitle({ title }: { title: string }): ReactNode {
  const type = /^\S+(?=: )/.exec(title)?.[0] ?? title;
  return (
    <>
      <strong>{type}</strong>
      {title.slice(type.length)}
    </>
  );
}
