import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, capabilitiesQuery, queries, signInOptionsQuery } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { useAction } from '../ui/action';
import { DialogButton } from '../ui/dialog';
import { Options, Select } from '../ui/form';
import { formatShortMoment, hoursFromNow } from '../ui/format';
import { Item, List, rowsOf } from '../ui/list';
import { Section } from '../ui/page';
import { RelativeTime } from '../ui/time';
import { RULE, RULES, useDestinations, type Rule } from './route';
import { describeTrigger } from './triggers';

const STANDARD_RULES = 10;
const MUTED_HOURS = { 1: 'An hour', 8: 'Eight hours', 24: 'A day', 168: 'A week', 720: '30 days' };

export function Rules(): ReactNode {
  const project = useProject();
  const canWrite = useCanWrite(project);
  const rules = useInfiniteQuery({
    ...queries.pages(RULES, { path: { projectId: project.id } }),
    refetchInterval: 10_000,
  });
  const isLimited = useQuery(capabilitiesQuery(project.org)).data?.capabilities['alerts.unlimited'] === false;
  const isFull = isLimited && rowsOf(rules.data ?? []).length >= STANDARD_RULES;
  const create = canWrite && !isFull && (
    <Link from="/projects/$projectId/alerts" search={{ rule: 'new' }} className="button primary">
      New rule
    </Link>
  );
  const about = isFull
    ? `This organisation can have ${STANDARD_RULES} rules in a project.`
    : 'The first alert goes at once, and a burst behind it folds into one digest.';

  return (
    <Section title="Rules" about={about} actions={create}>
      <List query={rules} empty="There are no rules, so nobody is told when something breaks.">
        {(rule) => <RuleRow key={rule.id} rule={rule} canWrite={canWrite} />}
      </List>
    </Section>
  );
}

function RuleRow({ rule, canWrite }: { rule: Rule; canWrite: boolean }): ReactNode {
  const { id, name, trigger, destinationIds, mutedUntil, firing, lastFiredAt, lastError, isDefault } = rule;
  const params = { path: { projectId: useProject().id, ruleId: id } };
  const destinations = useDestinations().data?.filter(({ id }) => destinationIds.includes(id)) ?? [];
  const names = destinations.flatMap(({ name, to }) => (to?.length === 0 ? [] : name));
  const hasNobodyToMail = destinations.length > 0 && names.length === 0;
  const sendsMail = useQuery(signInOptionsQuery).data?.passwordReset;
  const { run } = useAction();
  const mute = (hours?: number): Promise<unknown> =>
    unwrap(api.PATCH(RULE, { params, body: { mutedUntil: hours ? hoursFromNow(hours) : null } }));

  const heading = (
    <>
      <strong>{name}</strong>
      {firing > 0 && (
        <span className="badge" data-tone="error">
          Firing
        </span>
      )}
      {mutedUntil && <span className="badge">Muted until {formatShortMoment(mutedUntil)}</span>}
      {destinationIds.length === 0 && (
        <span className="badge" data-tone="warning">
          No destination
        </span>
      )}
      {hasNobodyToMail && (
        <span className="badge" data-tone="warning">
          Nobody to mail
        </span>
      )}
    </>
  );
  const about = (
    <>
      <p>
        {describeTrigger(trigger)} {trigger.query && <code>{trigger.query}</code>}{' '}
        {names.length > 0 ? `· tells ${names.join(', ')}` : ''} ·{' '}
        {lastFiredAt ? (
          <>
            last fired <RelativeTime time={lastFiredAt} />
          </>
        ) : (
          'has not fired'
        )}
      </p>
      {hasNobodyToMail && (
        <p>The only owner has a placeholder address. Invite an owner or an admin, or give the destination addresses.</p>
      )}
      {isDefault && sendsMail === false && <p>It mails nobody until the server has an SMTP address.</p>}
      {lastError && <p>Its last check failed: {lastError}</p>}
    </>
  );
  return (
    <Item name={heading} about={about}>
      {canWrite && (
        <>
          {mutedUntil ? (
            <button className="button quiet" onClick={() => run(() => mute(), 'Unmuted')}>
              Unmute
            </button>
          ) : (
            <DialogButton
              label="Mute"
              look="quiet"
              title={`Mute ${name}`}
              verb="Mute"
              submit={({ number }) => mute(number('hours'))}
            >
              <Select label="For" hint="What happens meanwhile is not sent afterwards." name="hours">
                <Options names={MUTED_HOURS} />
              </Select>
            </DialogButton>
          )}
          <DialogButton
            label="Delete"
            look="quiet"
            title={`Delete ${name}`}
            verb="Delete for good"
            isDestructive
            submit={() => unwrap(api.DELETE(RULE, { params }))}
          >
            <p>Its deliveries go too. To stop it for a while, mute it instead.</p>
          </DialogButton>
          <Link from="/projects/$projectId/alerts" search={{ rule: String(id) }} className="button">
            Edit
          </Link>
        </>
      )}
    </Item>
  );
}
