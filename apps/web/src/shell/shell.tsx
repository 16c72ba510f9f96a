import './shell.css';
import { useQuery, useSuspenseQuery } from '@tanstack/react-query';
import { Link, Outlet, useLocation, useParams } from '@tanstack/react-router';
import { useEffect, useRef, type ReactNode } from 'react';
import { meQuery, projectQuery, projectsQuery } from '../api';
import { rememberProject, usualProject } from '../projects/current';
import { Icon } from '../ui/icon';
import { Toasts } from '../ui/toast';
import { AccountMenu } from './account-menu';
import { PROJECT_PAGES } from './pages';
import { Palette } from './palette';
import { ProjectSwitcher } from './project-switcher';

export function Shell(): ReactNode {
  const nav = useRef<HTMLElement>(null);
  const pathname = useLocation({ select: (location) => location.pathname });
  // On a phone the pages are one row, wider than the screen.
  useEffect(() => {
    const current = nav.current?.querySelector<HTMLElement>('[aria-current=page]');
    if (current) nav.current?.scrollTo({ left: current.offsetLeft - nav.current.clientWidth / 2 });
  }, [pathname]);
  const { projectId, slug: openedSlug } = useParams({ strict: false });
  const { organizations } = useSuspenseQuery(meQuery).data;
  const projects = useSuspenseQuery(projectsQuery).data;
  // The route loads it, and it may be newer than the list.
  const opened = useQuery({ ...projectQuery(projectId ?? 0), enabled: false }).data;
  const project = opened ?? usualProject(projects);
  const slug = openedSlug ?? project?.org ?? organizations[0]?.slug;
  useEffect(() => project && rememberProject(project), [project]);

  return (
    <Toasts>
      <div className="shell">
        <header className="sidebar">
          <ProjectSwitcher projects={projects} current={project} />
          {project && <Palette projects={projects} current={project} />}
          <nav aria-label="Project" ref={nav}>
            {project &&
              PROJECT_PAGES.map(({ to, icon, name }) => (
                <Link key={to} to={to} params={{ projectId: project.id }} className="menu-item">
                  <Icon name={icon} />
                  <span>{name}</span>
                </Link>
              ))}
            {slug && (
              <Link to="/orgs/$slug" params={{ slug }} className="menu-item">
                <Icon name="people" />
                <span>Organisation</span>
              </Link>
            )}
          </nav>
          <AccountMenu />
        </header>
        <main>
          <Outlet />
        </main>
      </div>
    </Toasts>
  );
}
