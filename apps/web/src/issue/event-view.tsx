import type { ReactNode } from 'react';
import type { IssueEvent } from '../api';
import { Stacks } from '../stack/stacks';
import { formatMoment } from '../ui/format';
import { Section } from '../ui/page';
import { entriesOf, Properties } from '../ui/properties';
import { Breadcrumbs } from './breadcrumbs';
import { Request } from './request';
import { issueRoute } from './route';
import { Surroundings } from './surroundings';
import { TopTags } from './tags';

export function EventView({ event }: { event: IssueEvent }): ReactNode {
  const isMinified = issueRoute.useSearch().stack === 'minified';
  const navigate = issueRoute.useNavigate();
  const setMinified = (wanted: boolean): void =>
    void navigate({
      search: (search) => ({ ...search, stack: wanted ? 'minified' : undefined }),
      replace: true,
      resetScroll: false,
    });

  return (
    <article className="event" aria-label={`Event ${event.eventId}`}>
      <div className="event-story column">
        {event.message && (
          <Section title="Message">
            <pre className="card padded">{event.message}</pre>
          </Section>
        )}
        <Stacks event={event} isMinified={isMinified} setMinified={setMinified} />
        <Breadcrumbs event={event} />
        <Surroundings event={event} />
        <Request request={event.request} />
        <DataCard title="Extra data" values={event.extra} />
        <DataCard title="Packages" values={event.modules && { loaded: event.modules }} />
      </div>
      <div className="event-facts column">
        <Facts title="User" values={event.user && spreadUserData(event.user)} />
        <Facts title="Event" values={detailsOf(event)} />
        <Facts title="Tags" values={event.tags} />
        <TopTags />
        {entriesOf(event.contexts).map(([name, context]) => (
          <Facts key={name} title={contextTitle(name)} values={fieldsOfContext(name, context)} />
        ))}
      </div>
    </article>
  );
}

interface GroupProps {
  title: string;
  values: object | undefined;
}

function Facts({ title, values = {} }: GroupProps): ReactNode {
  if (entriesOf(values).length === 0) return null;
  return (
    <Section title={title}>
      <Properties values={values} />
    </Section>
  );
}

function DataCard({ title, values = {} }: GroupProps): ReactNode {
  if (entriesOf(values).length === 0) return null;
  return (
    <Section title={title}>
      <div className="card padded">
        <Properties values={values} isCode />
      </div>
    </Section>
  );
}

function detailsOf(event: IssueEvent): object {
  return {
    time: formatMoment(event.timestamp),
    release: event.release ?? undefined,
    dist: event.dist,
    environment: event.environment,
    transaction: event.transaction,
    server: event.serverName,
    logger: event.logger,
    platform: event.platform,
    SDK: [event.sdk?.name, event.sdk?.version].join(' ').trim() || undefined,
    trace: event.traceId,
    fingerprint: event.fingerprint,
  };
}

function spreadUserData({ data, ipAddress, ...known }: Record<string, unknown>): object {
  return { ...known, 'IP address': ipAddress, ...(typeof data === 'object' && data), ...known };
}

function contextTitle(name: string): string {
  return ['os', 'gpu'].includes(name) ? name.toUpperCase() : name.charAt(0).toUpperCase() + name.slice(1) || 'Context';
}

function fieldsOfContext(name: string, context: unknown): object {
  if (typeof context !== 'object' || context === null || Array.isArray(context)) return { value: context };
  // SDKs repeat a context's name as its type.
  return 'type' in context && context.type === name ? { ...context, type: undefined } : context;
}
