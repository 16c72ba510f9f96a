import type { ReactNode } from 'react';
import logo from '../logo.svg';
import { Icon } from './icon';
import { useKeys } from './use-keys';

export function DocumentTitle({ children }: { children: string }): ReactNode {
  return <title>{`${children} · Errata`}</title>;
}

interface PageBarProps {
  title: string;
  /** A link to the list that the page belongs to. */
  parent?: ReactNode;
  children?: ReactNode;
}

export function PageBar({ title, parent, children }: PageBarProps): ReactNode {
  return (
    <header className="page-bar row">
      <DocumentTitle>{title}</DocumentTitle>
      {parent}
      {parent && <Icon name="right" />}
      <h1 className="truncate">{title}</h1>
      {children && <div className="row push">{children}</div>}
    </header>
  );
}

/** Links to the pages that share a page bar. */
export function Subpages({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <nav className="subpages" aria-label={label}>
      {children}
    </nav>
  );
}

/** The details of what is chosen in a list, beside it. */
export function Panel({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ReactNode;
}): ReactNode {
  useKeys({ Escape: onClose });
  return (
    <aside className="panel column" aria-label={title}>
      <header className="row">
        <h2>{title}</h2>
        <button className="button quiet square push" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      {children}
    </aside>
  );
}

export function Fact({ name, children }: { name: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <dt className="soft small">{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

/** A single task, outside the shell. */
export function LonePage({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="lone-page">
      <DocumentTitle>{title}</DocumentTitle>
      <header className="column">
        <img src={logo} alt="Errata" width="40" height="40" />
        <h1 className="title">{title}</h1>
      </header>
      {children}
    </main>
  );
}

interface SectionProps {
  title: string;
  about?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Section({ title, about, actions, children }: SectionProps): ReactNode {
  return (
    <section className="column tight" aria-label={title}>
      <header className="row">
        <div>
          <h2>{title}</h2>
          {about && <p className="soft">{about}</p>}
        </div>
        {actions && <div className="row push">{actions}</div>}
      </header>
      {children}
    </section>
  );
}
