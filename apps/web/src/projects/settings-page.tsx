import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { PROJECT, queries, type Project } from '../api';
import { Copyable } from '../ui/copy';
import { Input, TextArea } from '../ui/form';
import { plural } from '../ui/format';
import { PageBar, Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { useProject } from './current';
import { SettingsForm } from './settings-form';

const SAMPLED_LEVELS = ['debug', 'info', 'warning'] as const;
const DAYS = { type: 'number', min: 1, max: 3650, required: true };

interface Props {
  project: Project;
}

export function SettingsPage(): ReactNode {
  const project = useProject();
  return (
    <>
      <PageBar title="Settings" />
      <div className="document column">
        <SettingsForm title="General" read={({ text }) => ({ name: text('name') })}>
          <Input label="Project name" name="name" defaultValue={project.name} maxLength={200} required />
        </SettingsForm>
        <Keys project={project} />
        <Scrubbing project={project} />
        <Retention project={project} />
        <Rates project={project} />
      </div>
    </>
  );
}

function Keys({ project }: Props): ReactNode {
  const keys = useQuery(queries.get(`${PROJECT}/keys`, { path: { projectId: project.id } }));
  return (
    <Section title="Keys" about="A public key can only send data, so it is safe in a browser or an app.">
      <div className="card divided">
        <Loaded query={keys} rows={2}>
          {(rows) =>
            rows.map(({ id, dsn, dsnPublic }) => (
              <div key={id} className="list-item column tight">
                <h3>DSN</h3>
                <Copyable text={dsn} what="the DSN" />
                <h3>Public key</h3>
                <Copyable text={dsnPublic} what="the public key" />
              </div>
            ))
          }
        </Loaded>
      </div>
    </Section>
  );
}

function Scrubbing({ project }: Props): ReactNode {
  return (
    <SettingsForm
      title="Scrubbing"
      about="Passwords, tokens, cookies and card numbers are always removed before anything is stored."
      read={({ text }) => ({
        scrubFields: lines(text('fields')).map((name) => name.trim()),
        scrubPatterns: lines(text('patterns')),
      })}
    >
      <TextArea
        label="More field names"
        hint="One on each line. Their values are filtered wherever they occur."
        name="fields"
        defaultValue={project.scrubFields.join('\n')}
      />
      <TextArea
        label="Patterns"
        hint="One RE2 expression on each line. What it matches is filtered."
        name="patterns"
        defaultValue={project.scrubPatterns.join('\n')}
      />
    </SettingsForm>
  );
}

function Retention({ project }: Props): ReactNode {
  const rules = project.logRetentionRules.length;
  return (
    <SettingsForm
      title="Retention"
      about="Whatever is older is deleted for good."
      read={({ text }) => ({ retentionDays: Number(text('events')), logRetentionDays: Number(text('logs')) })}
    >
      <div className="fields">
        <Input label="Days to keep events" name="events" {...DAYS} defaultValue={project.retentionDays} />
        <Input
          label="Days to keep logs"
          hint={rules > 0 ? `Overridden for some logs by ${plural(rules, 'rule')} set through the API.` : undefined}
          name="logs"
          {...DAYS}
          defaultValue={project.logRetentionDays}
        />
      </div>
    </SettingsForm>
  );
}

function Rates({ project }: Props): ReactNode {
  return (
    <SettingsForm
      title="Rates"
      about="Whatever is refused or sampled out is counted, with its reason."
      read={({ text }) => ({
        errorsPerSecond: Number(text('errors')),
        logsPerSecond: Number(text('logs')),
        floodLimit: text('flood') ? Number(text('flood')) : null,
        logSampling: Object.fromEntries(SAMPLED_LEVELS.map((level) => [level, Number(text(level)) / 100])),
      })}
    >
      <div className="fields">
        <Input
          label="Errors a second"
          name="errors"
          type="number"
          min={1}
          defaultValue={project.errorsPerSecond}
          required
        />
        <Input
          label="Logs and spans a second"
          name="logs"
          type="number"
          min={1}
          defaultValue={project.logsPerSecond}
          required
        />
      </div>
      <Input
        label="Events an hour for one issue"
        hint="Beyond this, events are counted but only a sample is kept in full."
        name="flood"
        type="number"
        min={1}
        placeholder="No limit"
        defaultValue={project.floodLimit ?? ''}
      />
      <div className="fields">
        {SAMPLED_LEVELS.map((level) => (
          <Input
            key={level}
            label={`% of ${level} logs kept`}
            name={level}
            type="number"
            min={0}
            max={100}
            step="any"
            defaultValue={percent(project.logSampling[level] ?? 1)}
            required
          />
        ))}
      </div>
    </SettingsForm>
  );
}

function lines(text: string): string[] {
  return text.split(/\r?\n/).filter((line) => line.trim() !== '');
}

/** Without rounding, 0.07 would be shown as 7.000000000000001. */
function percent(share: number): number {
  return Number((share * 100).toPrecision(12));
}
