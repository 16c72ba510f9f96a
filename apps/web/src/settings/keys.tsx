import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { unwrap, type Body, type Reply } from '@errata/api-client';
import { api, PROJECT, queries } from '../api';
import { useIsAdmin, useProject } from '../projects/current';
import { Copyable } from '../ui/copy';
import { DialogButton } from '../ui/dialog';
import { Input, Options, Select, TextArea, type FormValues } from '../ui/form';
import { formatShortMoment } from '../ui/format';
import { List } from '../ui/list';
import { Section } from '../ui/page';

const KEYS = `${PROJECT}/keys` as const;
const KEY = `${KEYS}/{keyId}` as const;
const GRACES = { 0: 'No time', 3600: 'An hour', 86400: 'A day', 604800: 'A week', 2592000: '30 days' };
const RATE = { type: 'number', min: 1, placeholder: "The project's limit" };

type Key = Reply<typeof KEYS>[number];

export function Keys(): ReactNode {
  const project = useProject();
  const params = { path: { projectId: project.id } };
  const keys = useQuery(queries.get(KEYS, params));
  const create = useIsAdmin(project) && (
    <DialogButton
      label="New key"
      title="New key"
      verb="Create"
      submit={(values) => unwrap(api.POST(KEYS, { params, body: readKey(values) }))}
      outcome={showSecret}
    >
      <KeyFields />
    </DialogButton>
  );
  return (
    <Section
      title="Keys"
      about="A public key can only send data, so it is safe in a browser or an app."
      actions={create}
    >
      <List query={keys} empty="The project has no key, so it can take no data.">
        {(key) => <KeyRow key={key.id} projectKey={key} />}
      </List>
    </Section>
  );
}

function KeyRow({ projectKey: key }: { projectKey: Key }): ReactNode {
  const project = useProject();
  const isAdmin = useIsAdmin(project);
  const params = { path: { projectId: project.id, keyId: key.id } };
  const limits = [
    key.allowedOrigins.length > 0 && `Only from ${key.allowedOrigins.join(', ')}`,
    key.errorsPerSecond && `${key.errorsPerSecond} errors a second`,
    key.logsPerSecond && `${key.logsPerSecond} logs a second`,
  ].filter(Boolean);

  return (
    <li className="list-item column tight">
      <div className="row wrap">
        <h3>{key.name}</h3>
        {key.expiresAt && (
          <span className="badge" data-tone={key.active ? 'warning' : undefined}>
            {key.active ? 'Ends' : 'Ended'} {formatShortMoment(key.expiresAt)}
          </span>
        )}
        {/* They stay for a key that has ended, since a rotation's dialog still has the new secret to show. */}
        {isAdmin && (
          <div className="row push" hidden={!key.active}>
            <DialogButton
              label="Edit"
              look="quiet"
              title={`Edit ${key.name}`}
              verb="Save"
              submit={(values) => unwrap(api.PATCH(KEY, { params, body: readKey(values) }))}
            >
              <KeyFields projectKey={key} />
            </DialogButton>
            <DialogButton
              label="Rotate"
              look="quiet"
              title={`Rotate ${key.name}`}
              verb="Rotate"
              submit={({ number }) =>
                unwrap(api.POST(`${KEY}/rotation`, { params, body: { graceSeconds: number('grace') } }))
              }
              outcome={showSecret}
            >
              <Select
                label="The old key goes on working for"
                hint="The new one has the same settings."
                name="grace"
                defaultValue={86_400}
              >
                <Options names={GRACES} />
              </Select>
            </DialogButton>
            <DialogButton
              label="Revoke"
              look="quiet"
              title={`Revoke ${key.name}`}
              verb="Revoke for good"
              isDestructive
              submit={() => unwrap(api.DELETE(KEY, { params }))}
            >
              <p>Whatever still uses it will be refused within seconds.</p>
            </DialogButton>
          </div>
        )}
      </div>
      {key.active ? (
        <>
          <p className="soft small">DSN</p>
          <Copyable text={key.dsn} what="the DSN" />
          <p className="soft small">Public key</p>
          <Copyable text={key.dsnPublic} what="the public key" />
          {limits.length > 0 && <p className="soft small">{limits.join(' · ')}</p>}
        </>
      ) : (
        <code className="soft">{key.dsnPublic}</code>
      )}
    </li>
  );
}

function KeyFields({ projectKey: key }: { projectKey?: Key }): ReactNode {
  return (
    <>
      <Input label="Name" name="name" placeholder="Web shop" maxLength={200} defaultValue={key?.name} required />
      <TextArea
        label="Allowed origins"
        hint="One on each line, such as https://*.example.com. With none, all are allowed."
        name="origins"
        defaultValue={key?.allowedOrigins.join('\n')}
      />
      <div className="fields">
        <Input label="Errors a second" name="errors" {...RATE} defaultValue={key?.errorsPerSecond ?? ''} />
        <Input label="Logs and spans a second" name="logs" {...RATE} defaultValue={key?.logsPerSecond ?? ''} />
      </div>
    </>
  );
}

function readKey({ text, number }: FormValues): Body<typeof KEY, 'patch'> {
  return {
    name: text('name'),
    allowedOrigins: text('origins').split(/\s+/).filter(Boolean),
    errorsPerSecond: number('errors') ?? null,
    logsPerSecond: number('logs') ?? null,
  };
}

function showSecret({ secretKey }: { secretKey: string }): ReactNode {
  return (
    <>
      <p>Save its secret key, which uploads source maps and reads logs. It will not be shown again.</p>
      <Copyable text={secretKey} what="the secret key" />
    </>
  );
}
