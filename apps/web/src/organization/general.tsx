import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api, capabilitiesQuery, ORG, startAfresh, type Organization } from '../api';
import { Deletion } from '../ui/deletion';
import { DialogButton } from '../ui/dialog';
import { Input } from '../ui/form';
import { Item } from '../ui/list';
import { Section } from '../ui/page';
import { Loaded } from '../ui/states';

const MEANINGS: Record<string, string> = {
  'retention.extended': 'Keeping errors or logs for longer than 90 days',
  'alerts.unlimited': 'More than 10 alert rules in a project',
  'audit.immutable': 'An audit log that cannot be changed or cleared',
  'auth.sso': 'Single sign-on',
};

export function General({ organization: { slug, name, role } }: { organization: Organization }): ReactNode {
  const params = { path: { slug } };
  const resolved = useQuery(capabilitiesQuery(slug));
  return (
    <>
      <Section title="Organisation">
        <ul className="card divided">
          <Item
            name={<strong>{name}</strong>}
            about={
              <>
                Its slug, for the API and the CLI, is <code>{slug}</code>.
              </>
            }
          >
            {role === 'owner' && (
              <DialogButton
                label="Rename"
                title="Rename the organisation"
                verb="Save"
                submit={({ text }) => unwrap(api.PATCH(ORG, { params, body: { name: text('name') } }))}
              >
                <Input label="Name" name="name" defaultValue={name} maxLength={200} required />
              </DialogButton>
            )}
            <DialogButton
              label="Leave"
              title={`Leave ${name}`}
              verb="Leave"
              isDestructive
              submit={() => unwrap(api.DELETE(`${ORG}/membership`, { params })).then(startAfresh)}
            >
              <p>You will need a new invitation to come back.</p>
            </DialogButton>
          </Item>
        </ul>
      </Section>
      <Section title="Capabilities" about="The server's operator decides these.">
        <div className="card">
          <Loaded query={resolved} rows={2}>
            {({ capabilities }) => (
              <ul className="divided">
                {Object.entries(capabilities).map(([capability, isOn]) => (
                  <Item key={capability} name={MEANINGS[capability] ?? capability} about={<code>{capability}</code>}>
                    <span className="badge" data-tone={isOn ? 'success' : undefined}>
                      {isOn ? 'On' : 'Off'}
                    </span>
                  </Item>
                ))}
              </ul>
            )}
          </Loaded>
        </div>
      </Section>
      {role === 'owner' && (
        <Deletion what="organisation" slug={slug} remove={() => unwrap(api.DELETE(ORG, { params }))} />
      )}
    </>
  );
}
