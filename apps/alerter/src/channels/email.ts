import { truncate, type IssueNotice } from '@errata/model';
import { factsOf, issueUrl, summaryOf, type Alert } from './alert';

const SUBJECT_LENGTH = 200;
const MUTED = 'color:#656b76';
const MONO = 'font-family:ui-monospace,Menlo,Consolas,monospace;font-size:12px';

export function emailMessage(alert: Alert): { subject: string; text: string; html: string } {
  const title = alert.total === 1 ? alert.notices[0]?.title : undefined;
  const subject = [summaryOf(alert), title].filter(Boolean).join(': ');
  return {
    // A mail client would decode `=?utf-8?…?=` into any text, line breaks included.
    subject: truncate(oneLine(subject).replaceAll('=?', '= ?'), SUBJECT_LENGTH),
    text: asText(alert),
    html: asHtml(alert),
  };
}

function asText(alert: Alert): string {
  const issues = alert.notices.map((notice) =>
    [
      notice.title,
      notice.culprit,
      ...factsOf(notice).map(([label, value]) => `${label}: ${value}`),
      ...notice.frames.map((frame) => `    at ${frame}`),
      issueUrl(alert, notice),
    ]
      .filter(Boolean)
      .map(oneLine)
      .join('\n'),
  );
  const hidden = alert.total - alert.notices.length;
  const rest = hidden > 0 ? [`…and ${hidden} more: ${alert.projectUrl}/issues`] : [];
  const footer = `Sent by Errata for the rule "${alert.rule}".`;
  return [oneLine(summaryOf(alert)), ...issues, ...rest, oneLine(footer)].join('\n\n');
}

/** An event's text must not add lines of its own, or send escape codes to a terminal. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
}

function asHtml(alert: Alert): string {
  const hidden = alert.total - alert.notices.length;
  return `<!doctype html>
<html lang="en"><body style="margin:0;padding:24px;font:14px/1.5 system-ui,sans-serif;color:#1b1d22">
<div style="max-width:640px;margin:auto">
<p style="margin:0;${MUTED}">${escape(summaryOf(alert))}</p>
${alert.notices.map((notice) => issueAsHtml(alert, notice)).join('\n')}
${hidden > 0 ? `<p><a href="${escape(alert.projectUrl)}/issues">…and ${hidden} more</a></p>` : ''}
<p style="margin-top:24px;font-size:12px;${MUTED}">Sent by Errata for the rule “${escape(alert.rule)}”.</p>
</div></body></html>`;
}

function issueAsHtml(alert: Alert, notice: IssueNotice): string {
  const facts = factsOf(notice).map(([label, value]) => `<span style="${MUTED}">${label}</span> ${escape(value)}`);
  const stackStyle = `padding:12px;background:#f5f6f8;border-radius:6px;white-space:pre-wrap;${MONO}`;
  return `<h2 style="margin:16px 0 4px;font-size:18px"><a href="${escape(issueUrl(alert, notice))}" style="color:#4248c7">${escape(notice.title)}</a></h2>
<p style="margin:0 0 8px;${MONO}">${escape(notice.culprit)}</p>
<p style="margin:0">${facts.join(' &nbsp; ')}</p>
${notice.frames.length > 0 ? `<pre style="${stackStyle}">${escape(notice.frames.join('\n'))}</pre>` : ''}`;
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}
