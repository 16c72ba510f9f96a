import { truncate, type JsonObject } from '@errata/model';
import { cardsOf, restOf, summaryOf, type Alert, type Card } from './alert';

// https://api.slack.com/reference/block-kit/blocks
const HEADER_CHARACTERS = 150;
const TEXT_CHARACTERS = 3000;
const FIELD_CHARACTERS = 2000;

export function slackMessage(alert: Alert): JsonObject {
  const [card] = cardsOf(alert);
  const isSingle = card && alert.total <= 1;
  return {
    // Shown in notifications.
    text: escape(isSingle ? `${summaryOf(alert)}: ${card.title}` : summaryOf(alert), TEXT_CHARACTERS),
    mrkdwn: false,
    parse: 'none',
    unfurl_links: false,
    blocks: [
      { type: 'header', text: plain(summaryOf(alert), HEADER_CHARACTERS) },
      ...(isSingle ? cardBlocks(card) : digestBlocks(alert)),
      { type: 'context', elements: [plain(`Errata · ${alert.rule ?? 'Test'}`, FIELD_CHARACTERS)] },
    ],
  };
}

function cardBlocks(card: Card): JsonObject[] {
  const fields = card.facts.map(([label, value]) => markdown(`*${label}*\n${escape(value, FIELD_CHARACTERS - 20)}`));
  // A backtick of the event's would close the code block.
  const stack = escape(card.frames.join('\n').replaceAll('`', 'ˋ'), TEXT_CHARACTERS - 6);
  return [
    { ...titleBlock(card), ...(fields.length > 0 && { fields }) },
    ...(stack ? [{ type: 'section', text: markdown(`\`\`\`${stack}\`\`\``) }] : []),
  ];
}

function digestBlocks(alert: Alert): JsonObject[] {
  const rest = restOf(alert);
  const cards = cardsOf(alert).flatMap((card): JsonObject[] => {
    const elements = card.facts.map(([label, value]) => plain(`${label}: ${value}`, FIELD_CHARACTERS));
    return [titleBlock(card), { type: 'context', elements }];
  });
  return rest ? [...cards, { type: 'section', text: markdown(`<${rest.url}|${rest.text}>`) }] : cards;
}

function titleBlock({ title, url, detail }: Card): JsonObject {
  return { type: 'section', text: markdown(`*<${url}|${escape(title, 1200)}>*\n${escape(detail, 1200)}`.trim()) };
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
