import { Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { keyOf } from '../search-params';
import { PageBar, Subpages } from '../ui/page';
import { Deliveries } from './deliveries';
import { Destinations } from './destinations';
import { alertsRoute } from './route';
import { RuleEditor } from './rule-editor';
import { Rules } from './rules';

const TABS = {
  rules: { name: 'Rules', Content: Rules },
  destinations: { name: 'Destinations', Content: Destinations },
  deliveries: { name: 'Deliveries', Content: Deliveries },
};

export function AlertsPage(): ReactNode {
  const { tab, rule } = alertsRoute.useSearch();
  const { Content } = TABS[keyOf(TABS, tab) ?? 'rules'];
  return (
    <>
      <PageBar title="Alerts" />
      <Subpages label="Alerts">
        {Object.entries(TABS).map(([key, { name }]) => (
          <Link
            key={key}
            from="/projects/$projectId/alerts"
            search={{ tab: key === 'rules' ? undefined : key }}
            activeOptions={{ explicitUndefined: true }}
          >
            {name}
          </Link>
        ))}
      </Subpages>
      <div className="document column">
        {rule ? <RuleEditor key={rule} ruleId={Number(rule) || undefined} /> : <Content />}
      </div>
    </>
  );
}
