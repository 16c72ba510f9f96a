import { useState, type ReactNode } from 'react';
import type { Issue } from '../api';
import { useCommands } from '../shell/commands';
import { hoursFromNow } from '../ui/format';
import { Icon } from '../ui/icon';
import { Menu } from '../ui/menu';
import { MenuItems, type Command } from '../ui/picker';
import { useKeys } from '../ui/use-keys';
import { useChangeIssues, type Change } from './changes';
import { TriageDialog, type Question } from './triage-dialogs';

const IGNORED_HOURS = { 'an hour': 1, 'a day': 24, 'a week': 168 };

interface TriageProps {
  /** What the buttons, the keys and the palette act on. */
  issues: Issue[];
  /** Leaves only the keys and the palette. */
  isHidden?: boolean;
  onChange?: (change: Change) => void;
  onDeleted?: () => Promise<void>;
}

export function Triage({ issues, isHidden, onChange, onDeleted }: TriageProps): ReactNode {
  const changeIssues = useChangeIssues();
  // A refresh of the list must not change what a question is about.
  const [asked, setAsked] = useState<{ question: Question; issues: Issue[] }>();
  const ask = (question: Question) => (): void => setAsked({ question, issues });
  const apply = (change: Change, targets = issues): void => {
    changeIssues(targets, change);
    onChange?.(change);
  };
  const mark = (status: Issue['status']) => (): void => {
    const targets = issues.filter((issue) => issue.status !== status);
    if (targets.length > 0) apply({ status }, targets);
  };

  const resolutions: Command[] = [
    {
      name: 'Resolve in the next release',
      run: () => apply({ status: 'resolved', resolution: { type: 'next_release' } }),
    },
    {
      name: 'Resolve in every environment',
      run: () => apply({ status: 'resolved', resolution: { environments: [] } }),
    },
    { name: 'Resolve in a release…', run: ask('resolve') },
  ];
  const ignores: Command[] = [
    ...Object.entries(IGNORED_HOURS).map(([span, hours]) => ({
      name: `Ignore for ${span}`,
      run: () => apply({ status: 'ignored', ignore: { until: hoursFromNow(hours) } }),
    })),
    { name: 'Ignore until…', run: ask('ignore') },
  ];
  const others: Command[] = [
    ...(issues.length > 1 ? [{ name: 'Merge…', run: ask('merge') }] : []),
    { name: 'Delete…', run: ask('delete') },
  ];
  const commands: Command[] = [
    { name: 'Resolve', icon: 'check', shortcut: 'e', run: mark('resolved') },
    { name: 'Ignore', icon: 'ignore', shortcut: 'i', run: mark('ignored') },
    { name: 'Assign…', icon: 'user', shortcut: 'a', run: ask('assign') },
    { name: 'Reopen', icon: 'reopen', shortcut: 'u', run: mark('unresolved') },
    ...resolutions.map((command) => ({ ...command, icon: 'check' as const })),
    ...ignores.map((command) => ({ ...command, icon: 'ignore' as const })),
    ...others.map((command) => ({ ...command, icon: 'more' as const })),
  ];
  const offered = issues.length > 0 ? commands : [];
  useCommands(offered);
  // Holding a key down must not work through a whole list.
  useKeys(
    Object.fromEntries(
      offered.flatMap(({ shortcut, run }) =>
        shortcut ? [[shortcut, ({ repeat }: KeyboardEvent) => repeat || run()] as const] : [],
      ),
    ),
  );

  const assignee = issues.length === 1 ? issues[0]?.assignee?.email : undefined;
  return (
    <>
      {!isHidden && (
        <div className="row triage">
          <button
            className="button"
            aria-label={assignee ? `Assigned to ${assignee}` : 'Assign'}
            onClick={ask('assign')}
          >
            <Icon name="user" />
            <span className="truncate wide-only">{assignee ?? 'Assign'}</span>
          </button>
          {issues.some(({ status }) => status !== 'unresolved') && (
            <button className="button" onClick={mark('unresolved')}>
              <Icon name="reopen" /> Reopen
            </button>
          )}
          {issues.some(({ status }) => status === 'unresolved') && (
            <>
              <Split name="Ignore" icon="ignore" look="button" run={mark('ignored')} variants={ignores} />
              <Split name="Resolve" icon="check" look="button primary" run={mark('resolved')} variants={resolutions} />
            </>
          )}
          <Menu label="More actions" look="button square" face={<Icon name="more" />}>
            <MenuItems commands={others} />
          </Menu>
        </div>
      )}
      {asked && (
        <TriageDialog
          {...asked}
          apply={(change) => apply(change, asked.issues)}
          onDeleted={onDeleted}
          onClose={() => setAsked(undefined)}
        />
      )}
    </>
  );
}

function Split({
  name,
  icon = 'check',
  look,
  run,
  variants,
}: Command & { look: string; variants: Command[] }): ReactNode {
  return (
    <div className="split">
      <button className={look} aria-label={name} onClick={run}>
        <Icon name={icon} />
        <span className={name === 'Resolve' ? undefined : 'wide-only'}>{name}</span>
      </button>
      <Menu label={`Other ways to ${name.toLowerCase()}`} look={look} face={<Icon name="down" />}>
        <MenuItems commands={variants} />
      </Menu>
    </div>
  );
}
