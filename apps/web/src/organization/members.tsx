import { useInfiniteQuery, useSuspenseQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, meQuery, ORG, queries, type Organization } from '../api';
import { useAction } from '../ui/action';
import { Copyable } from '../ui/copy';
import { DialogButton } from '../ui/dialog';
import { Filter, Input } from '../ui/form';
import { inWords } from '../ui/format';
import { Item, List } from '../ui/list';
import { Section } from '../ui/page';
import { RelativeTime } from '../ui/time';
import { isAtLeast, ROLES, rolesUpTo, type Role } from './roles';

const MEMBER = `${ORG}/members/{userId}` as const;

export function Members({ organization }: { organization: Organization }): ReactNode {
  const { slug, role: own } = organization;
  const me = useSuspenseQuery(meQuery).data;
  const members = useInfiniteQuery(queries.pages(`${ORG}/members`, { path: { slug } }));
  const { run } = useAction();
  const isAdmin = isAtLeast(own, 'admin');
  const grantable = Object.fromEntries(rolesUpTo(own).map((role) => [role, inWords(role)]));

  return (
    <>
      <Section
        title="Members"
        about="They see every project of the organisation."
        actions={isAdmin && <Invite organization={organization} />}
      >
        <List query={members} empty="There are no members.">
          {({ id, email, role }) => {
            const params = { path: { slug, userId: id } };
            return (
              <Item
                key={id}
                name={
                  <>
                    <strong>{email}</strong>
                    {id === me.id && <span className="soft">you</span>}
                  </>
                }
              >
                {isAdmin && isAtLeast(own, role) ? (
                  <>
                    {id !== me.id && (
                      <DialogButton
                        label="Remove"
                        look="quiet"
                        title={`Remove ${email}`}
                        verb="Remove"
                        isDestructive
                        submit={() => unwrap(api.DELETE(MEMBER, { params }))}
                      >
                        <p>They lose access at once, and their issues become unassigned.</p>
                      </DialogButton>
                    )}
                    <Filter
                      label={`Role of ${email}`}
                      options={grantable}
                      value={role}
                      onChange={(role) =>
                        run(() => unwrap(api.PATCH(MEMBER, { params, body: { role: role as Role } })), 'Role changed')
                      }
                    />
                  </>
                ) : (
                  <span className="badge">{inWords(role)}</span>
                )}
              </Item>
            );
          }}
        </List>
      </Section>
      {isAdmin && <Invitations slug={slug} />}
    </>
  );
}

function Invite({ organization: { slug, role: own } }: { organization: Organization }): ReactNode {
  return (
    <DialogButton
      label="Invite"
      look="primary"
      title="Invite someone"
      verb="Create invitation"
      submit={({ text }) =>
        unwrap(
          api.POST(`${ORG}/invitations`, {
            params: { path: { slug } },
            body: { email: text('email') || undefined, role: text('role') as Role },
          }),
        )
      }
      outcome={({ url, email }) =>
        url ? (
          <>
            <p>No mail was sent, so pass this link on yourself. It works once, and will not be shown again.</p>
            <Copyable text={url} what="the link" />
          </>
        ) : (
          <p>The invitation has been mailed to {email}.</p>
        )
      }
    >
      <Input label="Email" hint="Leave it empty for a link that anyone can use once." name="email" type="email" />
      <fieldset className="field">
        <legend>Role</legend>
        {rolesUpTo(own).map((role) => (
          <label key={role} className="row">
            <input type="radio" name="role" value={role} defaultChecked={role === 'member'} />
            <span>
              {inWords(role)} <span className="soft">· {ROLES[role]}</span>
            </span>
          </label>
        ))}
      </fieldset>
    </DialogButton>
  );
}

function Invitations({ slug }: { slug: string }): ReactNode {
  const invitations = useInfiniteQuery(queries.pages(`${ORG}/invitations`, { path: { slug } }));
  const { run } = useAction();
  const withdraw = (invitationId: number): void =>
    run(
      () => unwrap(api.DELETE(`${ORG}/invitations/{invitationId}`, { params: { path: { slug, invitationId } } })),
      'Invitation withdrawn',
    );
  return (
    <Section title="Open invitations">
      <List query={invitations} empty="Nobody is waiting to join.">
        {({ id, email, role, isMailed, expiresAt }) => (
          <Item
            key={id}
            name={email ?? 'Anyone with the link'}
            about={
              <>
                {inWords(role)} · {isMailed ? 'mailed' : 'by link'} · expires <RelativeTime time={expiresAt} />
              </>
            }
          >
            <button className="button quiet" onClick={() => withdraw(id)}>
              Withdraw
            </button>
          </Item>
        )}
      </List>
    </Section>
  );
}
