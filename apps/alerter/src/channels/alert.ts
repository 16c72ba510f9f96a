import { headlineOf } from '@errata/alerts';
import { isAboutLogs, isIssueNotice, truncate, type AlertNotice, type IssueSummary } from '@errata/model';

/** A longer query is left out of a link, which has to fit in one of Slack's blocks. */
const QUERY_IN_LINK = 300;
const QUERY_SHOWN = 200;

/** One message, before a channel has given it a form. All of its text but the URL is untrusted. */
export interface Alert {
  /** The same on every attempt. */
  id: number;
  /** A test has neither a rule nor notices. */
  rule?: string;
  project: string;
  projectUrl: string;
  notices: AlertNotice[];
  /** More than the notices shown, in a long digest. */
  total: number;
}

/** One notice, as people are shown it. */
export interface Card {
  title: string;
  url: string;
  detail: string;
  facts: [label: string, value: string][];
  frames: string[];
}

const NOUNS = {
  new_issue: ['New issue', 'new issues'],
  regression: ['Regression', 'regressions'],
  escalating: ['Escalating issue', 'escalating issues'],
} as const;

/** "New issue in Shop", or "38 more new issues in Shop". */
export function summaryOf({ notices, total, project, rule }: Alert): string {
  const [first] = notices;
  if (!first) return `Test alert from ${project}`;
  if (!isIssueNotice(first)) return `${rule} in ${project}${total === 1 ? '' : `: ${total} more changes`}`;
  if (total === 1) return `${NOUNS[first.trigger][0]} in ${project}`;
  const kinds = new Set(notices.filter(isIssueNotice).map(({ trigger }) => NOUNS[trigger][1]));
  return `${total} more ${[...kinds].sort().join(' and ')} in ${project}`;
}

export function cardsOf(alert: Alert): Card[] {
  if (alert.notices.length > 0) return alert.notices.map((notice) => cardOf(alert, notice));
  const detail = 'Alerts that are sent to this destination will arrive here.';
  return [{ title: 'This destination works', url: `${alert.projectUrl}/issues`, detail, facts: [], frames: [] }];
}

/** What a digest has no room for. */
export function restOf({ total, notices, projectUrl }: Alert): { text: string; url: string } | undefined {
  const hidden = total - notices.length;
  return hidden > 0 ? { text: `…and ${hidden} more`, url: `${projectUrl}/issues` } : undefined;
}

export function urlOf({ projectUrl }: Alert, notice: AlertNotice): string {
  const issue = isIssueNotice(notice) ? notice : notice.issue;
  if (issue) return `${projectUrl}/issues/${issue.issueId}`;
  const query = isIssueNotice(notice) ? '' : encodeURIComponent(notice.query);
  const search = query && query.length <= QUERY_IN_LINK ? `?query=${query}` : '';
  return `${projectUrl}/${isAboutLogs(notice.trigger) ? 'logs' : 'issues'}${search}`;
}

function cardOf(alert: Alert, notice: AlertNotice): Card {
  const link = { title: headlineOf(notice), url: urlOf(alert, notice) };
  if (isIssueNotice(notice)) return { ...link, detail: notice.culprit, facts: factsOf(notice), frames: notice.frames };

  const { issue, scope, at } = notice;
  const query = truncate(notice.query, QUERY_SHOWN);
  const time: Card['facts'] = [['At', `${at.slice(0, 19).replace('T', ' ')} UTC`]];
  if (!issue) return { ...link, detail: query, facts: time, frames: [] };
  const detail = `${scope === 'issue' ? '' : 'Most frequent: '}${issue.title}${issue.culprit && ` in ${issue.culprit}`}`;
  const facts: Card['facts'] = [...factsOf(issue), ...time];
  return { ...link, detail, facts: query ? [...facts, ['Query', query]] : facts, frames: issue.frames };
}

function factsOf({ level, environment, release, count }: IssueSummary): Card['facts'] {
  const facts: Card['facts'] = [
    ['Level', level],
    ['Environment', environment],
    ['Events', String(count)],
  ];
  return release ? [...facts, ['Release', release]] : facts;
}
