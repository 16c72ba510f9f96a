import { truncate } from '@errata/model';
import { cardsOf, restOf, summaryOf, type Alert, type Card } from './alert';

const SUBJECT_LENGTH = 200;
const MUTED = 'color:#656b76';
const MONO = 'font-family:ui-monospace,Menlo,Consolas,monospace;font-size:12px';

export function emailMessage(alert: Alert): { subject: string; text: string; html: string } {
  const title = alert.total === 1 ? cardsOf(alert)[0]?.title : undefined;
  const subject = [summaryOf(alert), title].filter(Boolean).join(': ');
  return {
    // A mail client would decode `=?utf-8?…?=` into any text, line breaks included.
    subject: truncate(oneLine(subject).replaceAll('=?', '= ?'), SUBJECT_LENGTH),
    text: asText(alert),
    html: asHtml(alert),
  };
}

function asText(alert: Alert): string {
  const cards = cardsOf(alert).map(({ title, detail, facts, frames, url }) =>
    [
      title,
      detail,
      ...facts.map(([label, value]) => `${label}: ${value}`),
      ...frames.map((frame) => `    at ${frame}`),
      url,
    ]
      .filter(Boolean)
      .map(oneLine)
      .join('\n'),
  );
  const rest = restOf(alert);
  const paragraphs = [
    oneLine(summaryOf(alert)),
    ...cards,
    rest && `${rest.text}: ${rest.url}`,
    oneLine(footerOf(alert)),
  ];
  return paragraphs.filter(Boolean).join('\n\n');
}

function footerOf({ rule }: Alert): string {
  return `Sent by Errata ${rule === undefined ? 'as a test' : `for the rule “${rule}”`}.`;
}

/** An event's text must not add lines of its own, or send escape codes to a terminal. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
}

function asHtml(alert: Alert): string {
  const rest = restOf(alert);
  return `<!doctype html>
<html lang="en"><body style="margin:0;padding:24px;font:14px/1.5 system-ui,sans-serif;color:#1b1d22">
<div style="max-width:640px;margin:auto">
<p style="margin:0;${MUTED}">${escape(summaryOf(alert))}</p>
${cardsOf(alert).map(cardAsHtml).join('\n')}
${rest ? `<p><a href="${escape(rest.url)}">${rest.text}</a></p>` : ''}
<p style="margin-top:24px;font-size:12px;${MUTED}">${escape(footerOf(alert))}</p>
</div></body></html>`;
}

function cardAsHtml(card: Card): string {
  const facts = card.facts.map(([label, value]) => `<span style="${MUTED}">${label}</span> ${escape(value)}`);
  const stackStyle = `padding:12px;background:#f5f6f8;border-radius:6px;white-space:pre-wrap;${MONO}`;
  return `<h2 style="margin:16px 0 4px;font-size:18px"><a href="${escape(card.url)}" style="color:#4248c7">${escape(card.title)}</a></h2>
<p style="margin:0 0 8px;${MONO}">${escape(card.detail)}</p>
<p style="margin:0">${facts.join(' &nbsp; ')}</p>
${card.frames.length > 0 ? `<pre style="${stackStyle}">${escape(card.frames.join('\n'))}</pre>` : ''}`;
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}
