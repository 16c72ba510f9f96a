import { once } from 'node:events';
import { get } from 'node:http';
import { expect, it } from 'vitest';
import { initWithSink } from './fixtures/sink';
import { captureMessage, logger, setUser, startSpan, traceHeaders, withSpan } from './index';

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';

it('logs from the minimum level up, in order, with the attributes of init, child and call', async () => {
  const sink = await initWithSink({ minLevel: 'info', attributes: { a: 1, b: 1, value: 1 } });
  const child = logger.child({ b: 2, c: 2 }).child({ d: 2 });
  for (const level of ['debug', 'info', 'warn', 'error', 'fatal']) child[level](level, { c: 3 });
  logger.info('bare');

  const { logs } = await sink.received();
  expect(logs.map(({ level }) => level)).toEqual(['info', 'warning', 'error', 'fatal', 'info']);
  expect(logs[0].attributes).toEqual({ a: 1, b: 2, c: 3, d: 2, value: 1 });
  expect(logs[4].attributes).toEqual({ a: 1, b: 1, value: 1 });
  expect(logs.slice(1).every(({ time }, index) => time > logs[index].time)).toBe(true);
});

it('takes an error as the message or as the attributes, and captures it only as a failure', async () => {
  const sink = await initWithSink();
  logger.error(new Error('First'));
  logger.fatal('Cannot go on', new Error('Second'));
  logger.warn('Will retry', new Error('Third'));
  const { events, logs } = await sink.received();
  expect(logs.map(({ attributes }) => attributes.error.message)).toEqual(['First', 'Second', 'Third']);
  expect(events).toMatchObject([{ eventId: logs[0].eventId }, { eventId: logs[1].eventId, level: 'fatal' }]);
});

it('makes an event, with the scope, of a failure without an error, but leaves stack text to the server', async () => {
  const sink = await initWithSink();
  setUser({ id: 'ada' });
  logger.error('Out of stock', { error: 'sku 12' });
  logger.error('Passed on', { stack: new Error('From elsewhere').stack });
  const { events, logs } = await sink.received();
  expect(events).toMatchObject([{ message: 'Out of stock', user: { id: 'ada' }, extra: { error: 'sku 12' } }]);
  expect(logs.map(({ eventId }) => eventId)).toEqual([events[0].eventId, undefined]);
});

it('names the place of the call if asked to', async () => {
  const sink = await initWithSink({ sourceLocation: true });
  const line = (logger.info('Here'), Number(/:(\d+):/.exec(new Error().stack)[1]));
  expect((await sink.received()).logs[0].attributes).toEqual({
    'code.file.path': import.meta.filename,
    'code.line.number': line,
  });
});

it('samples, but keeps failures and the traces that a caller has kept', async () => {
  const sink = await initWithSink({ errorSampleRate: 0, logSampleRate: 0, traceSampleRate: 0 });
  captureMessage('Sampled');
  logger.info('Sampled');
  logger.error('Kept');
  expect(withSpan('sampled', () => withSpan('its child', traceHeaders)).traceparent).toMatch(/-00$/);
  startSpan('kept', { headers: { traceparent: `00-${TRACE_ID}-00f067aa0ba902b7-01` } }).end();

  const { events, logs, spans, losses } = await sink.received();
  expect([events, logs, spans]).toMatchObject([
    [],
    [{ message: 'Kept' }],
    [{ traceId: TRACE_ID, parentSpanId: '00f067aa0ba902b7' }],
  ]);
  expect(losses.map(({ signal, reason, count }) => `${count} ${signal} ${reason}`)).toEqual([
    '2 events sampled',
    '1 logs sampled',
    '2 spans sampled',
  ]);
});

const CALLS = {
  fetch: (url, headers) => fetch(url, { headers }),
  'fetch of a Request': (url, headers) => fetch(new Request(url, { headers })),
  http: (url, headers) => once(get(url, { headers }), 'response').then(([response]) => response.resume()),
};

it.each(Object.entries(CALLS))('follows a call with %s, and none of its own', async (_name, call) => {
  const sink = await initWithSink();
  await call(`${sink.url}/outside`);
  await withSpan('parent', () => call(`${sink.url}/inside?token=a`, { own: 'kept' }));
  await sink.received();
  captureMessage('After');

  const { events, spans } = await sink.received();
  const [child, parent] = spans;
  expect(spans).toMatchObject([{ kind: 'client', parentSpanId: parent.spanId }, { name: 'parent' }]);
  expect(sink.calls[0].traceparent).toBeUndefined();
  expect(sink.calls[1]).toMatchObject({
    own: 'kept',
    traceparent: `00-${parent.traceId}-${child.spanId}-01`,
    'x-trace-id': parent.traceId,
  });
  expect(events[0].breadcrumbs.map(({ data }) => data)).toEqual(
    ['outside', 'inside'].map((path) => ({ method: 'GET', url: `${sink.url}/${path}`, status: 200 })),
  );
});

it.each(Object.entries(CALLS))('lets a call with %s fail as it would have', async (_name, call) => {
  const sink = await initWithSink();
  sink.hangsUp = true;
  await expect(withSpan('parent', () => call(`${sink.url}/stock`))).rejects.toThrow(/fetch failed|socket hang up/);
  sink.hangsUp = false;
  expect((await sink.received()).spans[0]).toMatchObject({ kind: 'client', status: 'error' });
});

it("keeps a caller's own traceparent, and tells only the listed origins", async () => {
  const sink = await initWithSink();
  for (const call of Object.values(CALLS)) await withSpan('parent', () => call(sink.url, { traceparent: 'mine' }));
  expect(sink.calls.map(({ traceparent }) => traceparent)).toEqual(['mine', 'mine', 'mine']);

  const picky = await initWithSink({ traceOrigins: ['https://api.example'] });
  for (const call of Object.values(CALLS)) await withSpan('parent', () => call(picky.url));
  expect(picky.calls.map((headers) => headers['x-trace-id'])).toEqual([undefined, undefined, undefined]);
});
