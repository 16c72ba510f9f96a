import type { ReactNode } from 'react';
import logo from '../logo.svg';

export function DocumentTitle({ children }: { children: string }): ReactNode {
  return <title>{`${children} · Errata`}</title>;
}

export function PageBar({ title }: { title: string }): ReactNode {
  return (
    <header className="page-bar row">
      <DocumentTitle>{title}</DocumentTitle>
      <h1>{title}</h1>
    </header>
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
