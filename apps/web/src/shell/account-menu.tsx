import { useMutation, useSuspenseQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import { useState, type ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, meQuery } from '../api';
import { Icon } from '../ui/icon';
import { Menu } from '../ui/menu';
import { explain } from '../ui/states';
import { Tabs } from '../ui/tabs';
import { useToast } from '../ui/toast';
import { applyTheme, storedTheme, type Theme } from './theme';

const THEMES: Record<Theme, string> = { system: 'System', light: 'Light', dark: 'Dark' };

export function AccountMenu(): ReactNode {
  const { email } = useSuspenseQuery(meQuery).data;
  const [theme, setTheme] = useState(storedTheme);
  const toast = useToast();
  const signOut = useMutation({
    mutationFn: () => unwrap(api.DELETE('/api/v1/session')),
    // A new document keeps nothing of what this user has read.
    onSuccess: () => location.assign('/sign-in'),
    onError: (error) => toast({ message: explain(error) }),
  });

  function chooseTheme(choice: Theme): void {
    applyTheme(choice);
    setTheme(choice);
  }

  const face = (
    <>
      <Icon name="user" />
      <span className="truncate wide-only">{email}</span>
    </>
  );
  return (
    <Menu label={`Account: ${email}`} className="account-menu" look="menu-item" face={face}>
      <div>
        <Tabs label="Theme" options={THEMES} value={theme} onChange={chooseTheme} />
      </div>
      <div>
        <Link to="/account" className="menu-item">
          <Icon name="user" />
          Your account
        </Link>
        <Link to="/account/tokens" className="menu-item">
          <Icon name="key" />
          Personal tokens
        </Link>
        <Link to="/api/docs" className="menu-item">
          <Icon name="book" />
          API reference
        </Link>
        <button className="menu-item" onClick={() => signOut.mutate()}>
          <Icon name="leave" />
          Sign out
        </button>
      </div>
    </Menu>
  );
}
