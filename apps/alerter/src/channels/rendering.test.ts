import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { emailMessage } from './email';
import { slackMessage } from './slack';

const seeded = { seed: 1, numRuns: 200 };
const PROJECT_URL = 'https://errors.example.com/projects/1';
const pieces = ['<!channel>', '<@U1>', '<https://evil.test|x>', '<img src=x>', '&', '"', '`', '```', '😀', '|', 'a'];
const hostile = fc
  .tuple(
    fc.string({ unit: fc.constantFrom(...pieces, '\r\nBcc: x@evil.test', '\x1b[2J', '=?utf-8?q?=0A?='), minLength: 1 }),
    fc.constantFrom(1, 1, 300),
  )
  .map(([text, times]) => text.repeat(times));
const notices = fc.record({
  ...{ trigger: fc.constantFrom('new_issue', 'regression'), issueId: fc.nat(), level: fc.constant('error') },
  ...{ title: hostile, culprit: fc.oneof(hostile, fc.constant('')), environment: hostile, count: fc.nat() },
  release: fc.option(hostile, { nil: undefined }),
  frames: fc.array(hostile, { maxLength: 5 }),
});
const thresholds = fc.record({
  ...{ trigger: fc.constantFrom('event_count', 'rise', 'silence'), state: fc.constantFrom('firing', 'recovered') },
  ...{ query: hostile, value: fc.nat(), windowSeconds: fc.constant(300), at: fc.constant('2026-03-01T12:00:00.000Z') },
  issue: fc.option(notices, { nil: undefined }),
});
const alerts = fc
  .tuple(
    fc.oneof(...[notices, thresholds].map((kind) => fc.array(kind, { minLength: 1, maxLength: 5 }))),
    hostile,
    hostile,
    fc.constantFrom(0, 33),
  )
  .map(([shown, rule, project, hidden]) => ({
    ...{ id: 1, rule, project, projectUrl: PROJECT_URL },
    notices: shown,
    total: shown.length + hidden,
  }));

describe('a Slack message', () => {
  const textsOf = ({ type, text, fields = [], elements = [] }) => [
    ...(text ? [{ ...text, max: type === 'header' ? 150 : 3000 }] : []),
    ...[...fields, ...elements].map((field) => ({ ...field, max: 2000 })),
  ];

  it("stays within Block Kit's limits, without empty text or half a character", () => {
    const property = fc.property(alerts, (alert) => {
      const { blocks } = slackMessage(alert);
      expect(blocks.length).toBeLessThanOrEqual(50);
      for (const { text, max } of blocks.flatMap(textsOf)) {
        expect(text.length).toBeLessThanOrEqual(max);
        expect(text.trim() !== '' && text.isWellFormed()).toBe(true);
        expect(text).not.toMatch(/&(?!amp;|lt;|gt;)/);
      }
    });
    fc.assert(property, seeded);
  });

  it('mentions nobody, links only to Errata, and keeps the stack inside its code block', () => {
    const property = fc.property(alerts, (alert) => {
      const message = slackMessage(alert);
      for (const { type, text, verbatim } of [message, ...message.blocks.flatMap(textsOf)]) {
        expect(text.replaceAll(`<${PROJECT_URL}/`, '')).not.toContain('<');
        if (type === 'mrkdwn') expect(verbatim).toBe(true);
        if (type === 'mrkdwn' && text.startsWith('```')) expect(text).toMatch(/^```[^`]+```$/);
      }
    });
    fc.assert(property, seeded);
  });
});

describe('an email', () => {
  it('has a subject of one short line that no client will decode further', () => {
    const property = fc.property(alerts, (alert) => {
      const { subject } = emailMessage(alert);
      expect(subject.length).toBeLessThanOrEqual(200);
      expect(subject).not.toMatch(/\p{Cc}|=\?/u);
    });
    fc.assert(property, seeded);
  });

  it("takes no markup, link, line or control code from an event's text", () => {
    const property = fc.property(alerts, (alert) => {
      const { html, text } = emailMessage(alert);
      expect(html).not.toMatch(/<(?!\/?(?:!doctype|html|body|div|p|h2|a|span|pre)[ >])/);
      expect(html.replaceAll(`href="${PROJECT_URL}/`, '')).not.toContain('href=');
      expect(text).not.toMatch(/^Bcc|[^\P{Cc}\n]/mu);
    });
    fc.assert(property, seeded);
  });
});
