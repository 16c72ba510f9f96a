import { useInfiniteQuery, useSuspenseQuery } from '@tanstack/react-query';
import { Link, useSearch } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, meQuery, queries } from '../api';
import { AuditEntry } from '../organization/audit-log';
import { DialogButton } from '../ui/dialog';
import { Input } from '../ui/form';
import { inWords } from '../ui/format';
import { Item, List } from '../ui/list';
import { PageBar, Section } from '../ui/page';
import { NewPassword } from './credentials';
import { SsoConnection } from './sso-connection';

export function AccountPage(): ReactNode {
  const { email, hasPassword, mayCreateOrganization, organizations } = useSuspenseQuery(meQuery).data;
  const { ssoError } = useSearch({ from: '/signed-in/shell/account' });
  const history = useInfiniteQuery(queries.pages('/api/v1/me/audit-log', { query: { limit: 10 } }));
  const create = mayCreateOrganization && (
    <DialogButton
      label="New organisation"
      title="New organisation"
      verb="Create"
      submit={({ text }) => unwrap(api.POST('/api/v1/orgs', { body: { name: text('name') } }))}
    >
      <Input
        label="Name"
        hint="Its members and projects are apart from every other's."
        name="name"
        maxLength={200}
        required
      />
    </DialogButton>
  );

  return (
    <>
      <PageBar title="Your account" />
      <div className="document column">
        <Section title="Sign-in">
          {ssoError && (
            <p className="notice" data-tone="error" role="alert">
              Single sign-on was not connected. {ssoError}
            </p>
          )}
          <ul className="card divided">
            <Item name={<strong>{email}</strong>} about={hasPassword ? 'With a password' : 'Through single sign-on'}>
              {hasPassword && (
                <DialogButton
                  label="Change password"
                  title="Change your password"
                  verb="Change"
                  submit={({ text }) =>
                    unwrap(
                      api.PUT('/api/v1/me/password', {
                        body: { currentPassword: text('current'), newPassword: text('password') },
                      }),
                    )
                  }
                  outcome={() => <p>It is changed, and your other sessions have ended.</p>}
                >
                  <Input
                    label="Current password"
                    name="current"
                    type="password"
                    autoComplete="current-password"
                    required
                  />
                  <NewPassword label="New password" />
                </DialogButton>
              )}
            </Item>
            <SsoConnection />
          </ul>
        </Section>
        <Section title="Organisations" actions={create}>
          <ul className="card divided">
            {organizations.map(({ slug, name, role }) => (
              <Item
                key={slug}
                name={
                  <Link to="/orgs/$slug" params={{ slug }} className="plain-link">
                    <strong>{name}</strong>
                  </Link>
                }
              >
                <span className="badge">{inWords(role)}</span>
              </Item>
            ))}
            {organizations.length === 0 && (
              <li className="list-empty soft">You belong to none. Ask for an invitation.</li>
            )}
          </ul>
        </Section>
        <Section title="Sign-ins and changes">
          <List query={history} empty="Nothing has been recorded.">
            {(entry) => <AuditEntry key={entry.id} entry={entry} />}
          </List>
        </Section>
      </div>
    </>
  );
}
