import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { capabilitiesQuery } from '../api';
import { LEVELS } from '../logs/route';
import { useProject } from '../projects/current';
import { oneOf } from '../search-params';
import { Input, Options, Select } from '../ui/form';
import { Icon } from '../ui/icon';
import { SettingsForm } from './settings-form';

const DAYS = { type: 'number', min: 1, max: 3650, required: true };
const STANDARD_DAYS = 90;
const MAX_RULES = 20;
const LEVEL_NAMES = { '': 'Any', ...Object.fromEntries(LEVELS.map((level) => [level, level])) };

export function Retention(): ReactNode {
  const project = useProject();
  const [rules, setRules] = useState(() => project.logRetentionRules.map((rule, key) => ({ ...rule, key })));
  const isLimited = useQuery(capabilitiesQuery(project.org)).data?.capabilities['retention.extended'] === false;
  // A longer period that is already set may stay.
  const kept = (days: number) => ({
    ...DAYS,
    defaultValue: days,
    ...(isLimited && { max: Math.max(days, STANDARD_DAYS) }),
  });
  const add = (): void => setRules([...rules, { days: project.logRetentionDays, key: (rules.at(-1)?.key ?? 0) + 1 }]);

  return (
    <SettingsForm
      title="Retention"
      about={`Whatever is older is deleted for good.${isLimited ? ` This organisation can keep data for ${STANDARD_DAYS} days at most.` : ''}`}
      read={({ number, all }) => ({
        retentionDays: number('events'),
        logRetentionDays: number('logs'),
        logHotHours: number('hot'),
        logWarmDays: number('warm'),
        logRetentionRules: all('days').map((days, index) => ({
          days: Number(days),
          environment: all('environment')[index]?.trim() || undefined,
          level: oneOf(LEVELS, all('level')[index]),
        })),
      })}
    >
      <div className="fields">
        <Input label="Days to keep events" name="events" {...kept(project.retentionDays)} />
        <Input label="Days to keep logs" name="logs" {...kept(project.logRetentionDays)} />
      </div>
      <div className="fields">
        <Input
          label="Hours that logs stay in Postgres"
          hint="They then move to compressed files."
          name="hot"
          {...DAYS}
          min={0}
          max={720}
          defaultValue={project.logHotHours}
        />
        <Input
          label="Days before those files move to S3"
          hint="If the server has a bucket."
          name="warm"
          {...DAYS}
          min={0}
          defaultValue={project.logWarmDays}
        />
      </div>
      {rules.map(({ key, environment, level, days }) => (
        <div key={key} className="editable-row">
          <div className="fields">
            <Input
              label="Environment"
              name="environment"
              placeholder="Any"
              maxLength={200}
              defaultValue={environment}
            />
            <Select label="Level" name="level" defaultValue={level}>
              <Options names={LEVEL_NAMES} />
            </Select>
            <Input label="Days" name="days" {...kept(days)} />
          </div>
          <button
            type="button"
            className="button quiet square"
            aria-label="Remove the exception"
            onClick={() => setRules(rules.filter((rule) => rule.key !== key))}
          >
            <Icon name="close" />
          </button>
        </div>
      ))}
      <div className="row wrap">
        <button type="button" className="button" disabled={rules.length >= MAX_RULES} onClick={add}>
          <Icon name="plus" /> Add an exception
        </button>
        <span className="soft small">Keep some logs for another time. The first that fits decides.</span>
      </div>
    </SettingsForm>
  );
}
