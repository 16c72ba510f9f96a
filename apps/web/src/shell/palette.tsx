import { useNavigate } from '@tanstack/react-router';
import { useEffect, useState, type ReactNode } from 'react';
import type { Project } from '../api';
import { Icon } from '../ui/icon';
import { Picker, type Command } from '../ui/picker';
import { offeredCommands } from './commands';
import { PROJECT_PAGES } from './pages';

const SHORTCUT = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘K' : 'Ctrl K';

export function Palette({ projects, current }: { projects: Project[]; current: Project }): ReactNode {
  const navigate = useNavigate();
  // The page's own commands, as they were when it opened.
  const [offered, setOffered] = useState<Command[]>();
  const params = { projectId: current.id };

  useEffect(() => {
    const open = (event: KeyboardEvent): void => {
      if (event.key !== 'k' || !(event.metaKey || event.ctrlKey)) return;
      event.preventDefault();
      setOffered(offeredCommands());
    };
    document.addEventListener('keydown', open);
    return () => document.removeEventListener('keydown', open);
  }, []);

  const places: Command[] = [
    ...PROJECT_PAGES.map(({ to, icon, name }) => ({
      name: `Go to ${name}`,
      icon,
      run: () => void navigate({ to, params }),
    })),
    ...projects
      .filter(({ id }) => id !== current.id)
      .map(({ id, name }) => ({
        name: `Switch to ${name}`,
        icon: 'right' as const,
        run: () => void navigate({ to: '/projects/$projectId/issues', params: { projectId: id } }),
      })),
    {
      name: 'Members, usage and audit log',
      icon: 'people',
      run: () => void navigate({ to: '/orgs/$slug', params: { slug: current.org } }),
    },
    { name: 'Your account', icon: 'user', run: () => void navigate({ to: '/account' }) },
    { name: 'Personal tokens', icon: 'key', run: () => void navigate({ to: '/account/tokens' }) },
    { name: 'API reference', icon: 'book', run: () => void navigate({ to: '/api/docs' }) },
  ];

  function about(typed: string): Command[] {
    const issueId = Number(/^#?([1-9]\d{0,8})$/.exec(typed)?.[1]);
    const isId = /^[\da-f]{32}$/i.test(typed.replaceAll('-', ''));
    const commands: (Command | false)[] = [
      issueId > 0 && {
        name: `Open issue #${issueId}`,
        run: () => void navigate({ to: '/projects/$projectId/issues/$issueId', params: { ...params, issueId } }),
      },
      isId && {
        name: `Open event ${typed}`,
        run: () => void navigate({ to: '/projects/$projectId/health', params, search: { event: typed } }),
      },
      isId && {
        name: `Open trace ${typed}`,
        run: () => void navigate({ to: '/projects/$projectId/traces/$traceId', params: { ...params, traceId: typed } }),
      },
      ...(['issues', 'logs'] as const).map((page) => ({
        name: `Search ${page} for ${typed}`,
        run: () => void navigate({ to: `/projects/$projectId/${page}`, params, search: { query: typed } }),
      })),
    ];
    return commands.flatMap((command) => (command ? { ...command, icon: 'search' } : []));
  }

  return (
    <>
      <button
        className="menu-item palette-button soft"
        aria-label={`Commands ${SHORTCUT}`}
        onClick={() => setOffered(offeredCommands())}
      >
        <Icon name="search" />
        <span className="wide-only">Commands</span> <kbd className="push wide-only">{SHORTCUT}</kbd>
      </button>
      {offered && (
        <Picker
          label="Type a command, a search or an id"
          commands={[...offered, ...places]}
          about={about}
          onClose={() => setOffered(undefined)}
        />
      )}
    </>
  );
}
