import { expect, it } from 'vitest';
import { initWithSink } from './fixtures/sink';
import {
  addBreadcrumb,
  captureException,
  captureMessage,
  logger,
  runWithScope,
  setContext,
  setTags,
  setUser,
  withSpan,
} from './index';

it('sends causes and the members of groups, and survives a cycle of them', async () => {
  const sink = await initWithSink();
  const group = new AggregateError([new TypeError('a'), 'b'], 'Both failed');
  group.cause = new Error('Outer', { cause: group });
  const eventId = captureException(group.cause);

  const [event] = (await sink.received()).events;
  expect(event.eventId).toBe(eventId);
  expect(event.exceptions).toMatchObject([
    { type: 'Error', value: 'Outer', mechanism: { id: 0, handled: true } },
    { type: 'AggregateError', mechanism: { id: 1, parentId: 0, source: 'cause', isGroup: true } },
    { type: 'TypeError', value: 'a', mechanism: { parentId: 1, source: 'errors[0]' } },
    { value: 'b', mechanism: { parentId: 1, source: 'errors[1]', synthetic: true } },
  ]);
});

it('gives a thrown value that is no error the stack of its capture', async () => {
  const sink = await initWithSink();
  captureException({ code: 7, password: 'a' });
  const [{ value, frames }] = (await sink.received()).events[0].exceptions;
  expect(value).toBe('{"code":7,"password":"[Filtered]"}');
  expect(frames[0]).toMatchObject({
    file: import.meta.filename,
    inApp: true,
    contextLine: expect.stringContaining('captureException({'),
  });
});

it('adds source lines to every event of a burst, and takes no frame from a message', async () => {
  const sink = await initWithSink();
  for (let n = 0; n < 150; n++)
    captureException(new Error(`Bad input:\n    at forged (${import.meta.dirname}/init.ts:1:1)`));
  const { events } = await sink.received();
  expect(events).toHaveLength(150);
  for (const { exceptions } of events) {
    expect(exceptions[0].frames[0]).toMatchObject({
      contextLine: expect.stringContaining('Bad input'),
      preContext: { length: 5 },
    });
  }
});

it('sends the scope as it was at the capture, scrubbed and with the latest breadcrumbs', async () => {
  const sink = await initWithSink({ maxBreadcrumbs: 2 });
  setUser({ id: 1 });
  setTags({ kept: 1, removed: 1, apiKey: 'k' });
  setTags({ removed: undefined });
  setContext('cart', { items: 3 });
  for (const message of ['a', 'b', 'secret=c']) addBreadcrumb({ message });
  captureException(new Error('token=abc'), { tags: { own: true }, fingerprint: ['f'] });
  setUser(null);

  const [event] = (await sink.received()).events;
  expect(event.tags).toEqual({ kept: 1, apiKey: '[Filtered]', own: true });
  expect(event).toMatchObject({
    user: { id: 1 },
    contexts: { cart: { items: 3 } },
    fingerprint: ['f'],
    breadcrumbs: [{ message: 'b' }, { message: 'secret=[Filtered]' }],
    exceptions: [{ value: 'token=[Filtered]' }],
  });
});

it('makes one event, with its scope and span, of an error that is caught outside them, logged and captured', async () => {
  const sink = await initWithSink();
  const error = await runWithScope(() =>
    withSpan('job', async () => {
      setUser({ id: 'ada' });
      throw new Error('Lost');
    }),
  ).catch((error) => error);
  setTags({ later: 'yes' });
  logger.error('The job failed', { err: error, job: 3 });
  const eventId = captureException(error);

  const { events, logs, spans } = await sink.received();
  expect(events).toMatchObject([
    { eventId, user: { id: 'ada' }, tags: { later: 'yes' }, extra: { job: 3 }, spanId: spans[0].spanId },
  ]);
  expect(logs).toMatchObject([{ eventId, attributes: { err: { type: 'Error', message: 'Lost' } } }]);
  expect(spans).toMatchObject([{ status: 'error', statusMessage: 'Lost' }]);
});

it('makes an event for each job that fails with the same cached rejection', async () => {
  const sink = await initWithSink();
  const cached = Promise.reject(new Error('No connection'));
  const job = (id) => runWithScope(() => (setUser({ id }), cached.catch(captureException)));
  await Promise.all([job('a'), job('b')]);
  expect((await sink.received()).events.map(({ user }) => user.id)).toEqual(['a', 'b']);
});

it('lets beforeSend change and drop events, scrubs what it adds, and counts the drops', async () => {
  const sink = await initWithSink({
    beforeSend(event) {
      if (event.message === 'Throws') throw new Error('A bug in the hook');
      if (event.message === 'Captures') captureMessage('Captures');
      return event.message === 'Dropped' ? null : { ...event, extra: { password: 'a', big: 1n } };
    },
  });
  for (const message of ['Dropped', 'Throws', 'Captures']) captureMessage(message);
  const { events, losses } = await sink.received();
  expect(events).toMatchObject([{ message: 'Captures', level: 'info', extra: { password: '[Filtered]', big: 1 } }]);
  expect(losses).toEqual([{ signal: 'events', reason: 'before_send', count: 3 }]);
});

it('gives up the attributes of an oversized entry before the entry', async () => {
  const sink = await initWithSink();
  const bulk = Array(100).fill('a '.repeat(4000));
  logger.info('Large', { bulk });
  captureMessage('Large', { extra: { bulk } });
  captureMessage('Hopeless', { user: { bulk } });
  const { events, logs, losses } = await sink.received();
  expect(logs).toMatchObject([{ message: 'Large', attributes: { 'errata.trimmed': true } }]);
  expect(events).toMatchObject([{ message: 'Large', extra: { 'errata.trimmed': true } }]);
  expect(losses).toEqual([{ signal: 'events', reason: 'too_large', count: 1 }]);
});
