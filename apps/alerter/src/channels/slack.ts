import { truncate, type IssueNotice, type JsonObject } from '@errata/model';
import { factsOf, issueUrl, summaryOf, type Alert } from './alert';

// https://api.slack.com/reference/block-kit/blocks
const HEADER_CHARACTERS = 150;
const TEXT_CHARACTERS = 3000;
const FIELD_CHARACTERS = 2000;

export function slackMessage(alert: Alert): JsonObject {
  const [notice] = alert.notices;
  const isSingle = notice && alert.total === 1;
  return {
    // Shown in notifications.
    text: escape(isSingle ? `${summaryOf(alert)}: ${notice.title}` : summaryOf(alert), TEXT_CHARACTERS),
    mrkdwn: false,
    parse: 'none',
    unfurl_links: false,
    blocks: [
      { type: 'header', text: plain(summaryOf(alert), HEADER_CHARACTERS) },
      ...(isSingle ? issueBlocks(alert, notice) : digestBlocks(alert)),
      { type: 'context', elements: [plain(`Errata · ${alert.rule}`, FIELD_CHARACTERS)] },
    ],
  };
}

function issueBlocks(alert: Alert, notice: IssueNotice): JsonObject[] {
  const fields = factsOf(notice).map(([label, value]) =>
    markdown(`*${label}*\n${escape(value, FIELD_CHARACTERS - 20)}`),
  );
  // A backtick of the event's would close the code block.
  const stack = escape(notice.frames.join('\n').replaceAll('`', 'ˋ'), TEXT_CHARACTERS - 6);
  return [
    { ...titleBlock(alert, notice), fields },
    ...(stack ? [{ type: 'section', text: markdown(`\`\`\`${stack}\`\`\``) }] : []),
  ];
}

function digestBlocks(alert: Alert): JsonObject[] {
  const hidden = alert.total - alert.notices.length;
  const rest = { type: 'section', text: markdown(`<${alert.projectUrl}/issues|…and ${hidden} more>`) };
  return [...alert.notices.map((notice) => titleBlock(alert, notice)), ...(hidden > 0 ? [rest] : [])];
}

function titleBlock(alert: Alert, notice: IssueNotice): JsonObject {
  const link = `*<${issueUrl(alert, notice)}|${escape(notice.title, 1200)}>*`;
  return { type: 'section', text: markdown(`${link}\n${escape(notice.culprit, 1200)}`.trim()) };
}

/** `verbatim` stops Slack from making live mentions and links of bare words. */
function markdown(text: string): JsonObject {
  return { type: 'mrkdwn', text, verbatim: true };
}

function plain(text: string, max: number): JsonObject {
  return { type: 'plain_text', text: escape(text, max), emoji: false };
}

/** Limits count the escaped text, and a cut must not leave half an entity. */
function escape(text: string, max: number): string {
  const escaped = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return truncate(escaped, max).replace(/&[a-z]{0,3}…$/, '…');
}
