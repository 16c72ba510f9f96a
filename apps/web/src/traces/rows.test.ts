import fc from 'fast-check';
import { expect, it } from 'vitest';
import { arrange } from './rows';

const at = (ms) => new Date(1e12 + ms).toISOString();
const span = (spanId, parentSpanId, ms) => ({ spanId, parentSpanId, start: at(ms), durationMs: 5 });

it('puts children, logs and errors beneath their span, in order of time', () => {
  const rows = arrange({
    spans: [span('late', 'root', 4), span('root', null, 0), span('early', 'root', 1), span('orphan', 'lost', 2)],
    logs: [{ id: 'log', spanId: 'early', time: at(9) }],
    errors: [{ eventId: 'error', spanId: 'root', timestamp: at(3) }],
  });

  expect(rows.map(({ depth, span, log, error }) => `${depth} ${span?.spanId ?? log?.id ?? error.eventId}`)).toEqual([
    '0 root',
    '1 early',
    '2 log',
    '1 error',
    '1 late',
    '0 orphan',
  ]);
});

it('shows every span once, whatever it names as its parent', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(12), { maxLength: 10 }), (parents) => {
      const spans = parents.map((parent, id) => span(`${id}`, `${parent}`, parent));
      const shown = arrange({ spans, logs: [], errors: [] }).map((row) => row.span.spanId);
      expect(shown.sort()).toEqual(spans.map(({ spanId }) => spanId));
    }),
    { seed: 7 },
  );
});
