import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { scrubEvent } from './event';
import { createScrubber, patternProblem } from './scrubber';

const seeded = { seed: 1, numRuns: 500 };
const scrub = createScrubber({ fields: [], patterns: [] });
const NAMES = ['password', 'DB_PASSWORD', 'access_token', 'apiKey', 'X-Api-Key', 'client.secret', 'sessionid', 'pwd'];

describe('text', () => {
  const forms = [
    (name, value) => `https://shop.test/login?user=ann&${name}=${value}&next=kept`,
    (name, value) => `${name}: ${value}\nkept`,
    (name, value) => `${name}     =     ${value}\nkept`,
    (name, value) => JSON.stringify({ [name]: `a "b" ${value}`, next: 'kept' }),
    (name, value) => JSON.stringify(JSON.stringify({ [name]: `a ${value}`, next: 'kept' })),
    (name, value) => JSON.stringify({ [name]: { inner: { a: 1 }, b: [value] }, next: 'kept' }, null, 2),
    (name, value) => `state=${encodeURIComponent(JSON.stringify({ [name]: value }))}&next=kept`,
    (name, value) => `{u'${name}': b'a ${value}', u'next': u'kept'}`,
    (name, value) => `{"${name}"=>"${value}", "next"=>"kept"}`,
    (name, value) => `[${name}] => ${value}\n[next] => kept`,
    (name, value) => `form['${name}'] = '${value}' // kept`,
    (name, value) => `user%5B${name}%5D=${value}&next=kept`,
    (name, value) => `<${name}>a ${value}</${name}><next>kept</next>`,
    (name, value) => `kept {"${name}": "cut off ${value}`,
  ];

  it('loses the value of a secret name in every notation, and keeps what is around it', () => {
    const secret = fc.stringMatching(/^Zq[A-Za-z\d_-]{6,30}$/);
    const property = fc.property(fc.constantFrom(...forms), fc.constantFrom(...NAMES), secret, (form, name, value) => {
      const scrubbed = scrub.text(form(name, value));
      expect(scrubbed).not.toContain(value);
      expect(scrubbed).toContain('kept');
      expect(scrub.text(scrubbed)).toBe(scrubbed);
    });
    fc.assert(property, seeded);
  });

  it.each([
    ['postgres://app:p@ss@db/shop', 'postgres://app:[Filtered]@db/shop'],
    ['sent Bearer a1b2c3d4e5', 'sent Bearer [Filtered]'],
    ['Authorization: Basic dXNlcjpwYXNz', 'Authorization: [Filtered]'],
    ['Cookie: a=1; b=2', 'Cookie: [Filtered]'],
    [`bad eyJ${'a'.repeat(12)}.${'b'.repeat(12)}.c1`, 'bad [Filtered]'],
    [`ghp_${'a'.repeat(36)}, AKIA${'A'.repeat(16)}, AIza${'a'.repeat(35)}`, '[Filtered], [Filtered], [Filtered]'],
    ['POST https://hooks.slack.com/services/T0/B0/abc', 'POST https://hooks.slack.com/[Filtered]'],
    ['-----BEGIN RSA PRIVATE KEY-----\nabc\n-----END RSA PRIVATE KEY----- read', '[Filtered] read'],
    ['4111111111111111, 5555-5555-5555-4444, 3782 822463 10005.', '[Filtered], [Filtered], [Filtered].'],
    ['number=4111+1111+1111+1111', 'number=[Filtered]'],
  ])('filters %j', (text, expected) => {
    expect(scrub.text(text)).toBe(expected);
  });

  it.each([
    'Unexpected token: }',
    'InvalidTokenError: expired',
    'at verify (auth/token.js:12:3)',
    'Bearer authentication failed',
    'author=Ann passenger=Bo tokenizer=bpe max_tokens=100',
    'List<Token> has no member',
    'order 4111111111111112',
    'shop@1.4.0-rc.beta on 1.2.3.4, built 20260101120000',
  ])('keeps %j', (text) => {
    expect(scrub.text(text)).toBe(text);
  });

  it('keeps every UUID, hex id and timestamp', () => {
    const time = fc.integer({ min: Date.UTC(2000, 0), max: Date.UTC(2039, 0) });
    const property = fc.property(fc.uuid(), time, (uuid, ms) => {
      const iso = new Date(ms).toISOString();
      const text = [uuid, uuid.replaceAll('-', ''), ms, `${ms}123`, iso, iso.replace(/\D/g, '').slice(0, 14)].join(' ');
      expect(scrub.text(text)).toBe(text);
    });
    fc.assert(property, seeded);
  });

  // Quadratic work on this much would take many minutes.
  it.each([
    ...['a', 'token=', 'token=,', 'token="', 'token=\\"', 'token=[', 'token>', 'token ', 'token="\\', '://a:', '://@'],
    ...['eyJaaaaaaaa', 'eyJaaaaaaaa-', '-----BEGIN PRIVATE KEY-----', 'Bearer ', '4111 ', '4', 'sk_live_', '" '],
  ])('gets through a megabyte of %j', (unit) => {
    const text = `token @ ${unit.repeat(2 ** 20 / unit.length)}`;
    for (const scrubbed of [scrub.text(text), scrub.code(text)]) expect(scrubbed.slice(0, 8)).toBe('token @ ');
  });
});

describe('source code', () => {
  it('loses literal secrets and keeps the rest', () => {
    expect(scrub.code("connect({ password: 'hunter2' })")).toBe("connect({ password: '[Filtered]' })");
    for (const line of ['const token = read();', "fail('Bad token: ' + token + '.');", "if (token === 'end') {"]) {
      expect(scrub.code(line)).toBe(line);
    }
  });
});

describe('structures', () => {
  it.each([
    [{ a: [{ Password: { old: 1 } }] }, { a: [{ Password: '[Filtered]' }] }],
    [[['Authorization', 'abc']], [['Authorization', '[Filtered]']]],
    [
      { name: 'token', value: 'abc' },
      { name: 'token', value: '[Filtered]' },
    ],
    [
      ['run', '--password', 'abc', '--user', 'ann'],
      ['run', '--password', '[Filtered]', '--user', 'ann'],
    ],
    [
      { paid: 4111111111111111, order_id: 4111111111111111 },
      { paid: '[Filtered]', order_id: 4111111111111111 },
    ],
    [
      { has_password: true, token: null, token_count: 3 },
      { has_password: true, token: null, token_count: 3 },
    ],
  ])('scrubs %j', (value, expected) => {
    expect(scrub.field('data', value)).toEqual(expected);
  });

  it("applies a project's own fields and patterns", () => {
    const own = createScrubber({ fields: ['date of birth'], patterns: ['ACC-\\d+', '(a+)+$'] });
    expect(own.field('data', { dateOfBirth: '1990', note: 'date_of_birth=1990 for ACC-12' })).toEqual({
      dateOfBirth: '[Filtered]',
      note: 'date_of_birth=[Filtered] for [Filtered]',
    });
    expect(own.text(`${'a'.repeat(5000)}!`)).toHaveLength(5001);
  });

  it('says why a pattern cannot be used', () => {
    expect(['a+', 'a*', '('].map(patternProblem)).toEqual([undefined, 'it matches empty text', expect.any(String)]);
  });
});

describe('scrubEvent', () => {
  it('reaches every place that holds free text, and leaves ids, releases and times alone', () => {
    const [text, data] = ['token=hunter2', () => ({ password: 'hunter2' })];
    const card = '4111111111111111';
    const kept = { eventId: card.repeat(2), spanId: card, release: card, environment: 'token=a', timestamp: 1 };
    const frame = { file: `https://shop.test/?${text}`, contextLine: 'token = "hunter2"', vars: data() };
    const event = {
      ...kept,
      ...{ message: text, messageTemplate: text, transaction: text, logger: text, fingerprint: [text] },
      exceptions: [{ type: text, value: text, stackText: text, frames: [frame] }],
      breadcrumbs: [{ category: text, message: text, data: data() }],
      request: { url: text, query: text, headers: data(), cookies: { theme: 'hunter2' }, body: data(), env: data() },
      user: { id: card, data: data() },
      ...{ tags: { ...data(), release: card }, contexts: { trace: { span_id: card, ...data() } }, extra: data() },
    };

    scrubEvent(event, scrub);

    expect(JSON.stringify(event)).not.toContain('hunter2');
    expect(event).toMatchObject({ ...kept, user: { id: card }, tags: { release: card } });
    expect(event.contexts.trace.span_id).toBe(card);
  });
});
