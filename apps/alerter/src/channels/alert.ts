import type { AlertTrigger, IssueNotice } from '@errata/model';

/** One message, before a channel has given it a form. All of its text but the URL is untrusted. */
export interface Alert {
  /** The same on every attempt. */
  id: number;
  rule: string;
  project: string;
  projectUrl: string;
  notices: IssueNotice[];
  /** More than the notices shown, in a long digest. */
  total: number;
}

const NOUNS: Record<AlertTrigger, [one: string, many: string]> = {
  new_issue: ['New issue', 'new issues'],
  regression: ['Regression', 'regressions'],
  escalating: ['Escalating issue', 'escalating issues'],
};

/** "New issue in Shop", or "38 more new issues in Shop". */
export function summaryOf({ notices, total, project }: Alert): string {
  const [one, many] = NOUNS[notices[0]?.trigger ?? 'new_issue'];
  return `${total === 1 ? one : `${total} more ${many}`} in ${project}`;
}

export function issueUrl({ projectUrl }: Alert, { issueId }: IssueNotice): string {
  return `${projectUrl}/issues/${issueId}`;
}

export function factsOf({ level, environment, release, count }: IssueNotice): [label: string, value: string][] {
  const facts: [string, string][] = [
    ['Level', level],
    ['Environment', environment],
    ['Events', String(count)],
  ];
  return release ? [...facts, ['Release', release]] : facts;
}
