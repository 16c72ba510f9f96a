import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { generate, score } from './fixtures/statements';
import { maskMessage } from './v1/messages/mask';

describe('grouping accuracy on model-labelled statements', () => {
  it.each(['tuning', 'later'])('is 0.90 or more on the %s set', async (set) => {
    const scores = generate(`${set}-statements.txt`).map((system) => ({ ...system, ...score(system, maskMessage) }));
    const mean = scores.reduce((sum, { accuracy }) => sum + accuracy, 0) / scores.length;
    const report = scores.flatMap(({ name, accuracy, wrong }) => [
      `${accuracy.toFixed(3)} ${name}`,
      ...wrong.map((statement) => `      ${statement}`),
    ]);
    await expect(`${mean.toFixed(3)} mean\n\n${report.join('\n')}\n`).toMatchFileSnapshot(
      `snapshots/${set}-accuracy.txt`,
    );
    expect(mean).toBeGreaterThanOrEqual(0.9);
  });
});

it.each([
  ['Order 1842 timed out after 1.5 s', 'Order <*> timed out after <*>'],
  ['Invalid user admin from 203.0.113.9', 'Invalid user <*> from <*>'],
  ['GET https://api.example.com/a?b=1 returned 503', 'GET <*> returned 503'],
  ['Lock held since Tue Mar  4 09:12:01 CET 2031 by job.Runner@1f3a9c', 'Lock held since <*> by <*>'],
  ['retry queue=mail err="broken pipe" ids=[4, 5]', 'retry queue <*> err broken pipe ids <*>'],
  ["Cannot read properties of null (reading 'line2')", 'Cannot read properties of null reading line2'],
  ['\ufeff \x1b[31mDisk\x1b[0m\r\n  full ', 'Disk full'],
  ['???', '???'],
])('masks %j', (message, masked) => {
  expect(maskMessage(message)).toBe(masked);
});

it.each([
  ['ORA-00942: statement failed', 'ORA-01017: statement failed'],
  ['Query failed with SQLSTATE 23505', 'Query failed with SQLSTATE 42P01'],
  ['[Errno 2] cannot open', '[Errno 13] cannot open'],
  ['Process ended with exit code 1', 'Process ended with exit code 137'],
  ['write failed code=ENOSPC', 'write failed code=EACCES'],
  ['{"error":"expired","user":"ada"}', '{"error":"revoked","user":"ada"}'],
  ['cart.items is undefined', 'cart.owner is undefined'],
  ["No module named 'yaml'", "No module named 'redis'"],
  ["KeyError: 'sku'", "KeyError: 'price'"],
  ['column "email" does not exist', 'column "phone" does not exist'],
  ['Caught java.io.IOException', 'Caught java.io.EOFException'],
  ["Unexpected token '<'", "Unexpected token '}'"],
  ['Invalid user input', 'Invalid user token'],
  ['getS3Object failed', 'putS3Object failed'],
  ['ERROR|1842|PaymentDeclined', 'ERROR|1842|CartLocked'],
  ['getUserById failed', 'getOrderById failed'],
])('tells %j from %j', (first, second) => {
  expect(maskMessage(first)).not.toBe(maskMessage(second));
});

it('gives one text for any numbers, ids and addresses in a sentence', () => {
  const value = fc.oneof(
    fc.integer(),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.uuid(),
    fc.ipV4(),
    fc.date({ noInvalidDate: true }).map((date) => date.toISOString()),
  );
  fc.assert(
    fc.property(fc.array(value, { minLength: 1 }), (values) => {
      expect(maskMessage(`Skipped ${values.join(', ')} while syncing`)).toBe('Skipped <*> while syncing');
    }),
    { seed: 5, numRuns: 300 },
  );
});
