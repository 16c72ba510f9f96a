import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import type { Project } from '../api';
import logo from '../logo.svg';
import { useOrganizationsAs } from '../projects/current';
import { Icon } from '../ui/icon';
import { Menu } from '../ui/menu';

export function ProjectSwitcher({ projects, current }: { projects: Project[]; current?: Project }): ReactNode {
  const canCreate = useOrganizationsAs('admin').length > 0;
  const spansOrganizations = new Set(projects.map(({ org }) => org)).size > 1;
  const name = current?.name ?? 'No project';
  const face = (
    <>
      <img src={logo} alt="" width="20" height="20" />
      <strong className="truncate">{name}</strong>
      <Icon name="down" />
    </>
  );

  return (
    <Menu label={`Switch project: ${name}`} className="project-switcher" look="menu-item" face={face}>
      {projects.length > 0 && (
        <ul>
          {projects
            .toSorted((a, b) => a.org.localeCompare(b.org) || a.name.localeCompare(b.name))
            .map(({ id, name, org }) => (
              <li key={id}>
                <Link to="/projects/$projectId/issues" params={{ projectId: id }} className="menu-item">
                  <span className="truncate">{name}</span>
                  {spansOrganizations && <span className="soft small truncate">{org}</span>}
                  <span className="row push">{id === current?.id && <Icon name="check" />}</span>
                </Link>
              </li>
            ))}
        </ul>
      )}
      {canCreate && (
        <div>
          <Link to="/projects/new" className="menu-item">
            <Icon name="plus" />
            New project
          </Link>
        </div>
      )}
    </Menu>
  );
}
