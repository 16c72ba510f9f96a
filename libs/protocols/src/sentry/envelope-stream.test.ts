import { randomBytes } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ENCODERS } from '../fixtures/encoders';
import { arrival, seeded } from '../fixtures/entries';
import { decodeEnvelope } from './decode';
import { readEnvelopeHeader } from './envelope';
import { peekEnvelopeDsn, stripEnvelope } from './envelope-stream';

const MiB = 2 ** 20;
const EVENT = '{"type":"event"}\n{"message":"Kept"}\n';
const join = (...parts) => Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)));
const attachment = (bytes) => join(`{"type":"attachment","length":${bytes.length}}\n`, bytes, '\n');
const decode = (body) => decodeEnvelope(readEnvelopeHeader(body), arrival);
const cut = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) => bytes.subarray(n * size, (n + 1) * size));

describe.each(Object.entries(ENCODERS))('in %s', (encoding, encode) => {
  it('keeps an event between large attachments, with and without a length', async () => {
    const large = Buffer.alloc(21 * MiB, 'a');
    const envelope = join('{}\n', attachment(large), EVENT, '{"type":"attachment"}\n', large);
    const { body, skipped } = await stripEnvelope(cut(encode(envelope), 50_000), encoding);

    expect(decode(body).events).toMatchObject([{ message: 'Kept' }]);
    expect(skipped).toEqual([{ signal: 'other', reason: 'unsupported_attachment', count: 2 }]);
  });

  it('reads what the plain decoder reads, wherever the chunks are cut', async () => {
    const item = fc.oneof(
      fc.uint8Array().map((bytes) => attachment(Buffer.from(bytes))),
      fc.constantFrom(
        EVENT,
        '{"type":"event","length":2}\r\n{}\r\n',
        '{"type":"session"}\n{}\n',
        '\n',
        '{"type":"attachment"}\n\n',
      ),
    );
    const property = fc.asyncProperty(fc.array(item), fc.integer({ min: 1, max: 60 }), async (items, size) => {
      const envelope = join('{}\n', ...items);
      const { body, skipped } = await stripEnvelope(cut(encode(envelope), size), encoding);
      const messages = ({ events }) => events.map(({ message }) => message);
      expect([messages(decode(body)), skipped]).toEqual([messages(decode(envelope)), decode(envelope).skipped]);
    });
    await fc.assert(property, seeded(25));
  });

  it('finds the DSN in the beginning of a body, and asks for more until it can', async () => {
    const body = encode(join('{"dsn":"https://key@host/1"}\n', attachment(randomBytes(MiB))));

    expect(await peekEnvelopeDsn(body.subarray(0, 9), encoding, true)).toBeUndefined();
    expect(await peekEnvelopeDsn(body.subarray(0, 200_000), encoding, true)).toEqual({ dsn: 'https://key@host/1' });
    await expect(peekEnvelopeDsn(encode(Buffer.alloc(MiB, 'a')), encoding, true)).rejects.toThrow(
      /header is too large/,
    );
  });

  it("passes on a failure of the body's own stream", async () => {
    const failure = new Error('too slow');
    async function* failing() {
      yield encode(join('{}\n', attachment(randomBytes(MiB)))).subarray(0, 500_000);
      await Promise.reject(failure);
    }
    await expect(stripEnvelope(failing(), encoding)).rejects.toBe(failure);
  });
});

it.each([
  ['what is kept', '{}\n{"type":"event"}\n', /limit is 20 MiB/],
  ['what is skipped', '{}\n{"type":"attachment"}\n', /limit is 200 MiB/],
])('stops at the limit of %s', async (_what, start, cause) => {
  const bomb = [ENCODERS.gzip(start), ...Array(10_000).fill(ENCODERS.gzip(Buffer.alloc(10 * MiB, 'a')))];
  await expect(stripEnvelope(bomb, 'gzip')).rejects.toThrow(cause);
});

it('names an attachment that ends early, and compression that is damaged', async () => {
  const envelope = join('{}\n', attachment(Buffer.alloc(99)));
  await expect(stripEnvelope([envelope.subarray(0, -10)], undefined)).rejects.toThrow(/99 bytes, but only 90 follow/);
  await expect(stripEnvelope([ENCODERS.gzip(envelope).subarray(0, -10)], 'gzip')).rejects.toThrow(/not valid gzip/);
});
