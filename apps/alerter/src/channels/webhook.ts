import { createHmac } from 'node:crypto';
import { issueUrl, type Alert } from './alert';

/** The signature covers the time too, so that a receiver can refuse a replay. */
export function webhookRequest(
  alert: Alert,
  secret: string,
  now: number,
): { body: string; headers: Record<string, string> } {
  const { id, rule, project, total } = alert;
  const issues = alert.notices.map((notice) => ({ ...notice, url: issueUrl(alert, notice) }));
  const body = JSON.stringify({ id, rule, project, total, issues });
  const timestamp = String(Math.floor(now / 1000));
  const signature = createHmac('sha256', secret).update(`${timestamp}.${body}`).digest('hex');
  return { body, headers: { 'errata-timestamp': timestamp, 'errata-signature': `sha256=${signature}` } };
}
