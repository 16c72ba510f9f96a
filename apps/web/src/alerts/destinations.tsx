import { useState, type ReactNode } from 'react';
import { unwrap } from '@errata/api-client';
import { api } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { keyOf } from '../search-params';
import { useAction } from '../ui/action';
import { Copyable } from '../ui/copy';
import { DialogButton } from '../ui/dialog';
import { Input, Options, Select, type FormValues } from '../ui/form';
import { Item, List } from '../ui/list';
import { Section } from '../ui/page';
import { DESTINATIONS, useDestinations, type Destination } from './route';

const DESTINATION = `${DESTINATIONS}/{destinationId}` as const;
const TYPES: Record<Destination['type'], string> = { slack: 'Slack', email: 'Email', webhook: 'Webhook' };

export function Destinations(): ReactNode {
  const canWrite = useCanWrite(useProject());
  return (
    <Section title="Destinations" about="Where the rules send their messages." actions={canWrite && <NewDestination />}>
      <List query={useDestinations()} empty="There is nowhere to send an alert yet.">
        {(destination) => (
          <Item
            key={destination.id}
            name={<strong>{destination.name}</strong>}
            about={`${TYPES[destination.type]} · ${destination.host ?? (destination.to?.join(', ') || 'nobody yet')}`}
          >
            {canWrite && <Actions destination={destination} />}
          </Item>
        )}
      </List>
    </Section>
  );
}

export function NewDestination(): ReactNode {
  const params = { path: { projectId: useProject().id } };
  const create = (values: FormValues) =>
    unwrap(
      api.POST(DESTINATIONS, {
        params,
        body: { ...readDestination(values), type: keyOf(TYPES, values.text('type')) ?? 'slack' },
      }),
    );
  return (
    <DialogButton label="New destination" title="New destination" verb="Create" submit={create} outcome={showSecret}>
      <DestinationFields />
    </DialogButton>
  );
}

function Actions({ destination }: { destination: Destination }): ReactNode {
  const params = { path: { projectId: useProject().id, destinationId: destination.id } };
  const { run, isPending } = useAction();

  async function test(): Promise<void> {
    const { status, lastError } = await unwrap(api.POST(`${DESTINATION}/test`, { params }));
    if (status !== 'delivered')
      throw new Error(lastError ? `The test failed: ${lastError}` : 'The test is waiting for an alerter.');
  }

  return (
    <>
      <DialogButton
        label="Edit"
        look="quiet"
        title={`Edit ${destination.name}`}
        verb="Save"
        submit={(values) => unwrap(api.PATCH(DESTINATION, { params, body: readDestination(values) }))}
        outcome={showSecret}
      >
        <DestinationFields destination={destination} />
      </DialogButton>
      <DialogButton
        label="Delete"
        look="quiet"
        title={`Delete ${destination.name}`}
        verb="Delete for good"
        isDestructive
        submit={() => unwrap(api.DELETE(DESTINATION, { params }))}
      >
        <p>No rule will tell it anything more, and its deliveries go too.</p>
      </DialogButton>
      <button className="button" disabled={isPending} onClick={() => run(test, 'The test was delivered')}>
        Send a test
      </button>
    </>
  );
}

function DestinationFields({ destination }: { destination?: Destination }): ReactNode {
  const [type, setType] = useState(destination?.type ?? 'slack');
  return (
    <>
      <div className="fields">
        <Input
          label="Name"
          name="name"
          placeholder="On call"
          maxLength={200}
          defaultValue={destination?.name}
          required
        />
        <Select
          label="Type"
          name="type"
          value={type}
          disabled={destination !== undefined}
          onChange={({ target }) => setType(keyOf(TYPES, target.value) ?? type)}
        >
          <Options names={TYPES} />
        </Select>
      </div>
      {type === 'email' ? (
        <Input
          key="to"
          label="Addresses"
          hint={`With commas between them.${destination?.followsAdmins ? ' Leave it empty to mail whoever is an owner or an admin.' : ''}`}
          name="to"
          type="email"
          multiple
          defaultValue={destination?.followsAdmins ? '' : destination?.to?.join(',')}
          required={!destination?.followsAdmins}
        />
      ) : (
        <Input
          key="url"
          label="URL"
          hint={
            destination
              ? 'Leave it empty to keep the present one.'
              : 'It is a secret, so only its host will be shown again.'
          }
          name="url"
          type="url"
          placeholder={type === 'slack' ? 'https://hooks.slack.com/services/…' : 'https://'}
          autoComplete="off"
          required={!destination}
        />
      )}
    </>
  );
}

function readDestination({ text }: FormValues): { name: string; url?: string; to?: string[] } {
  return { name: text('name'), url: text('url') || undefined, to: text('to') ? text('to').split(',') : undefined };
}

function showSecret({ secret }: { secret?: string }): ReactNode {
  return (
    secret && (
      <>
        <p>Requests are signed with this secret. Save it now, since it will not be shown again.</p>
        <Copyable text={secret} what="the secret" />
      </>
    )
  );
}
