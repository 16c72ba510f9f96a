import './shell.css';
import { useQuery, useSuspenseQuery } from '@tanstack/react-query';
import { Link, Outlet, useParams } from '@tanstack/react-router';
import { useEffect, type ReactNode } from 'react';
import { projectQuery, projectsQuery } from '../api';
import { rememberProject, usualProject } from '../projects/current';
import { Icon } from '../ui/icon';
import { Toasts } from '../ui/toast';
import { AccountMenu } from './account-menu';
import { ProjectSwitcher } from './project-switcher';

const PROJECT_PAGES = [
  { to: '/projects/$projectId/issues', icon: 'inbox', name: 'Issues' },
  { to: '/projects/$projectId/set-up', icon: 'code', name: 'Set-up' },
  { to: '/projects/$projectId/settings', icon: 'settings', name: 'Settings' },
] as const;

export function Shell(): ReactNode {
  const { projectId } = useParams({ strict: false });
  const projects = useSuspenseQuery(projectsQuery).data;
  // The route loads it, and it may be newer than the list.
  const opened = useQuery({ ...projectQuery(projectId ?? 0), enabled: false }).data;
  const project = opened ?? usualProject(projects);
  useEffect(() => project && rememberProject(project), [project]);

  return (
    <Toasts>
      <div className="shell">
        <header className="sidebar">
          <ProjectSwitcher projects={projects} current={project} />
          <nav aria-label="Project">
            {project &&
              PROJECT_PAGES.map(({ to, icon, name }) => (
                <Link key={to} to={to} params={{ projectId: project.id }} className="menu-item">
                  <Icon name={icon} />
                  <span>{name}</span>
                </Link>
              ))}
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
