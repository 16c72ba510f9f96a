import { useSuspenseQuery } from '@tanstack/react-query';
import { useParams } from '@tanstack/react-router';
import { meQuery, projectQuery, type Project } from '../api';

const STORAGE_KEY = 'errata.project';

/** The project in the URL. */
export function useProject(): Project {
  const { projectId } = useParams({ from: '/signed-in/shell/projects/$projectId' });
  return useSuspenseQuery(projectQuery(projectId)).data;
}

/** Where the user may change things; a viewer is offered nothing that the server would refuse. */
export function useWritableOrganizations(): { slug: string; name: string }[] {
  return useSuspenseQuery(meQuery).data.organizations.filter(({ role }) => role !== 'viewer');
}

export function useCanWrite({ org }: Project): boolean {
  return useWritableOrganizations().some(({ slug }) => slug === org);
}

export function rememberProject({ id }: Project): void {
  localStorage.setItem(STORAGE_KEY, String(id));
}

/** The one last opened in this browser, or else the oldest. */
export function usualProject(projects: Project[]): Project | undefined {
  return projects.find(({ id }) => String(id) === localStorage.getItem(STORAGE_KEY)) ?? projects.at(-1);
}
