import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap, type Reply } from '@errata/api-client';
import { api, ORG, queries, type Organization } from '../api';
import { Meter } from '../ui/chart';
import { DialogButton } from '../ui/dialog';
import { Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { QuotaFields, readQuotas } from './quota-fields';

type Use = Reply<`${typeof ORG}/usage`>['errors'];

const TONES = { ok: 'info', warning: 'warning', exhausted: 'error' };

export function Usage({ organization }: { organization: Organization }): ReactNode {
  const path = { slug: organization.slug };
  const usage = useQuery(queries.get(`${ORG}/usage`, { path }));
  const change = organization.role === 'owner' && (
    <DialogButton
      label="Set quotas"
      title="Quotas for the whole organisation"
      verb="Save"
      submit={(values) => unwrap(api.PATCH(ORG, { params: { path }, body: readQuotas(values) }))}
    >
      <QuotaFields {...organization} />
    </DialogButton>
  );

  return (
    <Loaded query={usage} rows={3}>
      {({ errors, logs, projects }) => (
        <>
          <Section
            title="This month"
            about="Beyond a quota, data is refused and counted until the next month begins in UTC."
            actions={change}
          >
            <div className="card padded">
              <Gauges errors={errors} logs={logs} />
            </div>
          </Section>
          {projects.length > 0 && (
            <Section title="By project" about="A project's own quotas are in its settings.">
              <ul className="card divided">
                {projects.map(({ id, name, errors, logs }) => (
                  <li key={id} className="list-item column tight">
                    <h3>{name}</h3>
                    <Gauges errors={errors} logs={logs} />
                  </li>
                ))}
              </ul>
            </Section>
          )}
        </>
      )}
    </Loaded>
  );
}

function Gauges({ errors, logs }: { errors: Use; logs: Use }): ReactNode {
  return (
    <div className="fields">
      {Object.entries({ errors, 'logs and spans': logs }).map(([name, { used, quota, state }]) => (
        <div key={name} className="column tight">
          <p>
            {used.toLocaleString('en')}{' '}
            <span className="soft">
              {quota !== null && `of ${quota.toLocaleString('en')}`} {name}
            </span>{' '}
            {state !== 'ok' && (
              <span className="badge" data-tone={TONES[state]}>
                {state === 'warning' ? 'Nearly used up' : 'Used up'}
              </span>
            )}
          </p>
          {quota !== null && <Meter label={`Quota of ${name}`} share={quota ? used / quota : 1} tone={TONES[state]} />}
        </div>
      ))}
    </div>
  );
}
