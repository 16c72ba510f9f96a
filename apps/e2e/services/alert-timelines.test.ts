// The deployment has no alerter. Most tests play its part at times of their choosing; the last ones start real ones.
import { Redis } from 'ioredis';
import { pino } from 'pino';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { checkNext, createDeliverer, createSender, expireAlertData, planDeliveries } from '@errata/alerter';
import { createDefaultRule, Vault } from '@errata/alerts';
import { readSettings } from '@errata/service';
import { errorEvent, ServerProcess, startHttpListener, startServers, startSmtpListener, until } from '../src';
import { preparedDataFolder } from '../src/data-folders';
import { Deployment } from '../src/deployment';
import { logEntry, LogRig } from '../src/logs';
import { deliver } from '../src/triage';

const ENV = {
  ERRATA_ALLOW_PRIVATE_DESTINATIONS: 'true',
  ERRATA_SECRET_KEY: 'a key for tests, of more than thirty-two characters',
  ERRATA_CAPABILITIES: 'defaults: { alerts.unlimited: false }',
};
const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];

let errata, logs, stores;
beforeAll(async () => {
  const dataDir = preparedDataFolder();
  const { urls, stop } = await startServers(dataDir, ['databaseUrl', 'redisUrl', 'natsUrl']);
  const servers = { DATABASE_URL: urls.databaseUrl, REDIS_URL: urls.redisUrl, NATS_URL: urls.natsUrl };
  const server = new ServerProcess(['api', 'ingest-api', 'grouper', 'log-writer'], {
    ...{ ...ENV, ...servers },
    ERRATA_DATA_DIR: dataDir,
  });
  await server.ready();
  errata = new Deployment(dataDir, [server], stop);
  logs = await LogRig.start(errata);
  stores = { db: errata.db, archive: logs.archive };
});
afterAll(async () => {
  await logs.close();
  await errata.stop();
});

const nameOf = (number) => `bug_${[...String(number)].map((digit) => 'ghijklmnop'[digit]).join('')}`;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

async function checkAll(now) {
  while (await checkNext(stores, now));
}

/** Sends what is due, as a worker would once it has its turn. */
async function sendDue(now, { secretKey = ENV.ERRATA_SECRET_KEY, env = {} } = {}) {
  const [send, log] = [createSender(readSettings({ ...ENV, ...env })), pino({ level: 'silent' })];
  const attempt = createDeliverer({ db: errata.db, send, vault: new Vault(secretKey), publicUrl: errata.url, log });
  const where = { status: 'pending', dueAt: { lte: now } };
  for (const { id, destinationId } of await errata.db.prisma.delivery.findMany({ where, orderBy: { id: 'asc' } })) {
    await attempt({ data: { deliveryId: id, destinationId, turnAt: Infinity } });
  }
}

/** A project with one destination. Its clock counts seconds from a whole minute two hours ago. */
async function timeline(type = 'webhook') {
  const { prisma } = errata.db;
  const [project, listener] = await Promise.all([errata.client.newProject(), startHttpListener()]);
  const forget = async () => {
    await prisma.alertRule.deleteMany({ where: { projectId: project.id } });
    await prisma.destination.deleteMany({ where: { projectId: project.id } });
  };
  await forget();
  onTestFinished(() => (listener.close(), forget()));
  const destination = await project.post('/destinations', { name: 'Team', type, url: listener.url });
  const start = Math.floor(Date.now() / 60_000) * MINUTE - 2 * HOUR;
  const at = (seconds) => new Date((start + seconds) * 1000);

  async function rule(name, trigger, settings = { groupWaitSeconds: 0 }) {
    const { id } = await project.post('/alert-rules', { name, trigger, destinationIds: [destination.id], ...settings });
    const dueAt = trigger.type.match(/count|rise|silence/) ? at(0) : null;
    await prisma.alertRule.update({ where: { id }, data: { createdAt: at(0), checkedAt: at(0), dueAt } });
    return id;
  }
  const event = (seconds, bug, fields) => errorEvent(bug, { timestamp: start + seconds, ...fields });
  const log = (seconds, fields) => logEntry('Served', { time: (start + seconds) * 1e6, ...fields });

  /** Does all that an alerter would at that time, and gives the new messages. */
  async function run(seconds) {
    await checkAll(at(seconds));
    while (await planDeliveries(errata.db, at(seconds), { canMail: true }));
    await sendDue(at(seconds));
    return listener.posts.splice(0).map(({ body }) => JSON.parse(body));
  }
  /** The same, as a line for each alert. */
  async function news(seconds) {
    const lines = (await run(seconds)).flatMap(({ rule, issues, thresholds }) => [
      ...issues.map(({ trigger, title }) => `${rule}: ${trigger} ${title}`),
      ...thresholds.map(
        ({ state, value, scope, issue }) =>
          `${rule}: ${state} at ${value}${scope === 'issue' ? ` ${issue.title}` : ''}`,
      ),
    ]);
    return lines.sort();
  }
  return {
    project,
    listener,
    destination,
    at,
    rule,
    event,
    log,
    run,
    news,
    store: (...all) => deliver(project, all.flat()),
  };
}

describe('alerts about issues', () => {
  it('tells Slack of 500 new issues in a minute in three messages that account for all', async () => {
    const { rule, event, store, run } = await timeline('slack');
    await rule('New', { type: 'new_issue' }, {});
    const sent = [];

    for (const [step, second] of [0, 5, 10, 35, 59].entries()) {
      await store(times(100, (index) => event(second, nameOf(step * 100 + index))));
      if (second === 59) await store(times(9, () => event(second, nameOf(350))));
      sent.push(...(await run(second)).map((message) => ({ second, ...message })));
    }
    for (const second of [69, 70, 600]) sent.push(...(await run(second)).map((message) => ({ second, ...message })));

    expect(sent).toMatchObject([
      { second: 0, text: expect.stringMatching(/^New issue in Shop: Error: bug_/) },
      { second: 10, text: '299 more new issues in Shop' },
      { second: 70, text: '200 more new issues in Shop' },
    ]);
    const sections = sent[2].blocks.filter(({ type }) => type === 'section').map(({ text }) => text.text);
    expect(sections).toHaveLength(6);
    expect([sections[0], sections[5]]).toEqual([
      expect.stringContaining(nameOf(350)),
      expect.stringContaining('195 more'),
    ]);
  });

  it('announces two issues a moment apart within ten seconds, and starts afresh after a quiet minute', async () => {
    const { rule, event, store, run } = await timeline('slack');
    await rule('New', { type: 'new_issue' }, {});
    const texts = async (second, bug) => {
      if (bug) await store(event(second, bug));
      return (await run(second)).map(({ text }) => text);
    };

    expect(await texts(0, 'first')).toEqual(['New issue in Shop: Error: first']);
    expect(await texts(1, 'second')).toEqual([]);
    expect(await texts(10)).toEqual(['New issue in Shop: Error: second']);
    expect(await texts(70, 'third')).toEqual(['New issue in Shop: Error: third']);
  });

  it('filters by columns, titles, tags and bodies', async () => {
    const { rule, event, store, news } = await timeline();
    const queries = {
      live: 'environment:production level:>=error',
      eu: 'region:eu',
      pay: 'function:pay',
      rest: '-title:pay',
    };
    for (const [name, query] of Object.entries(queries)) await rule(name, { type: 'new_issue', query });

    await store(
      event(0, 'pay', { environment: 'production' }),
      event(0, 'cart', { environment: 'qa', tags: { region: 'EU' } }),
    );

    expect(await news(0)).toEqual([
      'eu: new_issue Error: cart',
      'live: new_issue Error: pay',
      'pay: new_issue Error: pay',
      'rest: new_issue Error: cart',
    ]);
  });

  it('throttles each issue by itself, and says nothing while muted', async () => {
    const { project, at, rule, store, news } = await timeline();
    const id = await rule('Back', { type: 'regression' }, { groupWaitSeconds: 0, throttleSeconds: 600 });
    await store(errorEvent('one'), errorEvent('two'));
    const regress = async (...bugs) => {
      for (const issue of await project.get('/issues'))
        await project.patch(`/issues/${issue.id}`, { status: 'resolved' });
      await store(bugs.map((bug) => errorEvent(bug)));
    };

    await regress('one');
    expect(await news(0)).toEqual(['Back: regression Error: one']);
    await regress('one', 'two');
    expect(await news(599)).toEqual(['Back: regression Error: two']);
    await project.patch(`/alert-rules/${id}`, { mutedUntil: at(700) });
    await regress('one');
    expect(await news(699)).toEqual([]);
    await regress('one', 'two');
    expect(await news(700)).toEqual(['Back: regression Error: one']);

    const preview = await project.post('/alert-rules/preview', { trigger: { type: 'regression', query: 'one' } });
    expect(preview.count).toBe(4);
  });

  it('owes the owner nothing until there is a mail server, and then mails new issues and regressions', async () => {
    const [{ project, at, store }, smtp] = await Promise.all([timeline(), startSmtpListener()]);
    onTestFinished(() => smtp.close());
    await errata.db.prisma.$transaction((tx) => createDefaultRule(tx, project, 'owner@example.com'));
    await store(errorEvent('early'));
    while (await planDeliveries(errata.db, at(0), { canMail: false }));
    expect([await project.get('/deliveries'), await errata.db.prisma.notice.count()]).toEqual([[], 0]);

    await project.patch(`/issues/${(await project.get('/issues'))[0].id}`, { status: 'resolved' });
    await store(errorEvent('early'), errorEvent('late'));
    await planDeliveries(errata.db, at(0), { canMail: true });
    await sendDue(at(10), { env: { SMTP_URL: smtp.url } });

    expect(smtp.mails.map(({ to, subject }) => `${to.text} ${subject}`).sort()).toEqual([
      'owner@example.com New issue in Shop: Error: late',
      'owner@example.com Regression in Shop: Error: early',
    ]);
  });

  it('keeps a URL out of the database, and an alert pending for as long as the key is wrong', async () => {
    const { project, destination, at, rule, event, store, news } = await timeline();
    await rule('New', { type: 'new_issue' });
    const [{ row }] = await errata.db.query(
      "SELECT d::text || encode(sealed, 'escape') AS row FROM destinations AS d WHERE id = $1",
      [destination.id],
    );
    expect(row).not.toMatch(new RegExp(`hook-secret|${destination.secret}`));
    await store(event(0, 'kept'));
    await planDeliveries(errata.db, at(0), { canMail: true });
    await errata.db.prisma.delivery.updateMany({ where: { destinationId: destination.id }, data: { attempts: 99 } });

    await expect(sendDue(at(0), { secretKey: 'another' })).rejects.toThrow(/cannot be decrypted/);

    expect(await project.get('/deliveries')).toMatchObject([
      { status: 'pending', lastError: expect.stringContaining('ERRATA_SECRET_KEY') },
    ]);
    expect(await news(1)).toEqual(['New: new_issue Error: kept']);
  });
});

describe('thresholds', () => {
  it('fires once above its count, with the leading issue, then recovers, and waits out its throttle', async () => {
    const { project, rule, event, store, run, news } = await timeline();
    const id = await rule('Many', { type: 'event_count', threshold: 3, windowSeconds: 60, query: 'environment:live' });
    const live = (count, second, bug) =>
      times(count, () => event(second, bug, { environment: 'live', release: '1.0' }));

    await store(
      live(1, 1, 'minor'),
      live(2, 1, 'major'),
      times(5, () => event(2, 'major', { environment: 'qa' })),
    );
    expect(await news(5)).toEqual([]);
    await store(live(1, 11, 'major'));
    const issue = {
      title: 'Error: major',
      environment: 'live',
      release: '1.0',
      count: 8,
      frames: ['major (/srv/app/main.js:3)'],
    };
    expect(await run(25)).toMatchObject([{ thresholds: [{ state: 'firing', value: 4, threshold: 3, issue }] }]);
    expect(await news(45)).toEqual([]);
    expect(await project.get(`/alert-rules/${id}`)).toMatchObject({ firing: 1, lastError: null });
    expect(await news(65)).toEqual(['Many: recovered at 1']);
    await store(live(5, 300, 'major'));
    expect(await news(305)).toEqual([]);
    expect(await news(335)).toEqual(['Many: firing at 5']);
  });

  it('counts users once each, and issues apart if asked, but not ignored ones', async () => {
    const { project, rule, event, store, news } = await timeline();
    await rule('All users', { type: 'user_count', threshold: 3 });
    await rule('EU users', { type: 'user_count', threshold: 1, query: 'region:eu' });
    await rule('Users', { type: 'user_count', threshold: 2, scope: 'issue' });
    await rule('Each', { type: 'event_count', threshold: 3, scope: 'issue' });
    const from = (bug, ids, fields) => [...ids].map((id) => event(1, bug, { user: { id }, ...fields }));

    await store(from('one', 'aaabb', { tags: { region: 'eu' } }), from('two', 'bcd'), from('noise', 'uvwxyz'));
    const [noise] = await project.get('/issues?query=noise');
    await project.patch(`/issues/${noise.id}`, { status: 'ignored' });

    expect(await news(5)).toEqual([
      'All users: firing at 4',
      'EU users: firing at 2',
      'Each: firing at 5 Error: one',
      'Users: firing at 3 Error: two',
    ]);
    await store(from('two', 'b'));
    expect(await news(65)).toEqual(['Each: firing at 4 Error: two']);
  });

  it('counts events that have no body, and estimates among more than it can read', async () => {
    const { project, rule, event, store, news } = await timeline();
    await rule('All', { type: 'event_count', threshold: 0 });
    await rule('EU', { type: 'event_count', threshold: 0, query: 'region:eu' });
    await rule('Flood', { type: 'event_count', threshold: 0, query: 'flood' });
    await store(times(600, (index) => event(1 + index / 1000, 'mixed', { tags: { region: index % 2 ? 'eu' : 'us' } })));
    await project.patch('', { floodLimit: 10 });
    await store(times(50, () => event(2, 'flood')));

    expect((await project.outcomes()).dropped.flood_control).toBeGreaterThan(30);
    expect(await news(5)).toEqual(['All: firing at 650', 'EU: firing at 300', 'Flood: firing at 50']);
  });

  it('sees a rise against the window before', async () => {
    const { rule, event, store, news } = await timeline();
    await store(
      times(4, () => event(-30, 'up')),
      times(7, () => event(10, 'up')),
    );
    await rule('Up', { type: 'rise', percent: 100, threshold: 5, windowSeconds: 60 });

    expect(await news(25)).toEqual(['Up: firing at 11']);
    expect(await news(55)).toEqual(['Up: recovered at 7']);
  });

  it('counts logs for several queries, and notices a service that has stopped and started again', async () => {
    const { project, rule, log, run, news } = await timeline();
    await rule('Slow', { type: 'log_count', threshold: 2, windowSeconds: 60, query: 'ms:>500' });
    await rule('Loud', { type: 'log_count', threshold: 4, windowSeconds: 60 });
    await rule('Billing', { type: 'silence', windowSeconds: 60, query: 'service:billing' });

    await logs.store(
      project,
      [900, 700, 600, 5].map((ms) => log(1, { attributes: { ms } })),
    );
    expect(await news(5)).toEqual(['Slow: firing at 3']);
    await logs.store(project, [log(10, { service: 'billing' })]);
    expect(await news(35)).toEqual(['Loud: firing at 5']);
    expect(await news(65)).toEqual(['Loud: recovered at 1', 'Slow: recovered at 0']);
    const url = `${errata.url}/projects/${project.id}/logs?query=service%3Abilling`;
    expect(await run(95)).toMatchObject([{ rule: 'Billing', thresholds: [{ state: 'firing', url }] }]);
    await logs.store(project, [log(100, { service: 'billing' })]);
    expect(await news(125)).toEqual(['Billing: recovered at 1']);
  });

  it('catches up on a surge that came and went while nobody checked, unless it was muted', async () => {
    const { at, rule, event, store, news } = await timeline();
    const trigger = { type: 'event_count', threshold: 2, windowSeconds: 60 };
    await rule('Awake', trigger);
    await rule('Muted', trigger, { groupWaitSeconds: 0, mutedUntil: at(500) });
    await store(times(3, () => event(100, 'brief')));

    expect(await news(900)).toEqual(['Awake: firing at 3', 'Awake: recovered at 0']);
  });

  it('announces a crossing once when two checks overlap, and checks nothing in an idle project', async () => {
    const { at, rule, event, store, news } = await timeline();
    await rule('Once', { type: 'event_count', threshold: 0 });
    expect(await checkNext(stores, at(0))).toBeUndefined();
    await store(event(1, 'once'));
    const waiting = "SELECT FROM pg_locks WHERE relation = 'issue_redirects'::regclass AND NOT granted";

    const checks = [];
    await errata.db.transaction(async (tx) => {
      await tx.query('LOCK TABLE issue_redirects');
      for (const second of [5, 15]) {
        checks.push(checkNext(stores, at(second)));
        await until('the check to wait', async () => (await errata.db.query(waiting)).length === checks.length);
      }
    });
    await Promise.all(checks);

    expect(await news(60)).toEqual(['Once: firing at 1']);
  });
});

describe('the routes of rules', () => {
  it('previews each kind of rule over the last seven days', async () => {
    const { project, event, log, store } = await timeline();
    const surge = (second, bug, count) => times(count, (index) => event(second, bug, { user: { id: `u${index}` } }));
    await store(surge(-8 * DAY, 'old', 5), surge(-3 * DAY, 'one', 5), surge(-DAY, 'one', 2), surge(0, 'two', 5));
    await logs.store(project, [log(-2 * DAY), log(-2 * DAY + 1), log(-DAY)]);
    const preview = (trigger) => project.post('/alert-rules/preview', { trigger });
    const expected = [
      [{ type: 'new_issue' }, 2],
      [{ type: 'new_issue', query: 'function:two' }, 1],
      [{ type: 'escalating' }, 0],
      [{ type: 'event_count', threshold: 1, query: 'one', scope: 'issue' }, 2],
      [{ type: 'user_count', threshold: 4, windowSeconds: 3600 }, 2],
      [{ type: 'rise', percent: 50, threshold: 1 }, 3],
      [{ type: 'log_count', threshold: 1 }, 1],
      [{ type: 'silence', windowSeconds: 600 }, 2],
    ];

    for (const [trigger, count] of expected)
      expect([trigger, (await preview(trigger)).count]).toEqual([trigger, count]);
    const { days, ...totals } = await preview({ type: 'event_count', threshold: 4 });
    expect(totals).toMatchObject({ count: 2, messages: 4, isEstimate: false });
    expect(days.map(({ count }) => count)).toEqual([0, 0, 0, 1, 0, 0, 1]);

    await expireAlertData(errata.db, new Date(Date.now() + 7 * DAY * 1000));
    expect((await preview({ type: 'event_count', threshold: 4 })).count).toBe(1);
  });

  it('names what is wrong with a trigger', async () => {
    const { rule } = await timeline();
    for (const [trigger, cause] of [
      [{ type: 'event_count' }, /400.*needs a .*threshold/],
      [{ type: 'new_issue', threshold: 5 }, /400.*takes no .*threshold/],
      [{ type: 'silence', query: 'level:loud' }, /400.*"position":6/],
      [{ type: 'regression', query: 'is:unresolved' }, /400.*no field/],
      [{ type: 'rise', percent: 50, windowSeconds: 90 }, /400.*multiple of 60/],
      [{ type: 'user_count', threshold: 500, query: 'region:eu' }, /400.*must be lower/],
    ]) {
      await expect(rule('Bad', trigger)).rejects.toThrow(cause);
    }
  });

  it('allows ten rules without alerts.unlimited, even when more are asked for at once', async () => {
    const { project, rule } = await timeline();

    const results = await Promise.allSettled(times(12, () => rule('One more', { type: 'regression' })));

    const refusal = expect.stringMatching(/403.*alerts\.unlimited/);
    expect(results.flatMap(({ reason }) => reason?.message ?? [])).toEqual([refusal, refusal]);
    expect(await project.get('/alert-rules')).toHaveLength(10);
  });
});

describe('with two alerters', () => {
  let smtpUrl;
  const addAlerter = () => errata.add('alerter', { ...ENV, SMTP_URL: smtpUrl });
  beforeAll(async () => {
    const smtp = await startSmtpListener();
    smtp.close();
    smtpUrl = smtp.url;
    await Promise.all([addAlerter(), addAlerter()]);
  });

  it('sends each alert once, at one pace for Slack, while a destination that never answers holds up no other', async () => {
    const { project, listener, destination, store } = await timeline();
    const [dead, slack] = await Promise.all([startHttpListener(), startHttpListener()]);
    onTestFinished(() => [dead, slack].forEach(({ close }) => close()));
    dead.failures.push(...times(1000, () => ({ status: 0 })));
    const eachAlone = { groupWaitSeconds: 0 };
    await project.alertOn('new_issue', [{ type: 'webhook', url: dead.url }], eachAlone);
    await project.alertOn('new_issue', [{ type: 'slack', url: slack.url }], {
      ...eachAlone,
      trigger: { type: 'new_issue', query: 'level:fatal' },
    });
    for (const trigger of [{ type: 'new_issue' }, { type: 'event_count', threshold: 0, windowSeconds: 3600 }]) {
      await project.post('/alert-rules', { name: 'Once', trigger, destinationIds: [destination.id], ...eachAlone });
    }
    const start = Date.now();

    await store(times(30, (index) => errorEvent(nameOf(index), { level: index < 3 ? 'fatal' : 'error' })));

    const delivered = await until('all that can be delivered', async () => {
      const all = await project.get('/deliveries?status=delivered');
      return all.length >= 34 && all;
    });
    expect([delivered.length, listener.posts.length, slack.posts.length]).toEqual([34, 31, 3]);
    expect(slack.posts[2].at - start).toBeGreaterThanOrEqual(2000);
    const timeouts = Math.floor((Date.now() - start) / 10_000);
    expect(dead.posts.length).toBeLessThanOrEqual(2 * 4 * (1 + timeouts));
  });

  it('mails an alert when the mail server is back', async () => {
    const { project, store } = await timeline();
    await project.alertOn('new_issue', [{ type: 'email', to: ['team@example.com'] }]);
    await store(errorEvent('outage'));
    await expect
      .poll(() => project.get('/deliveries'))
      .toMatchObject([{ status: 'pending', lastError: expect.stringContaining('ECONNREFUSED') }]);

    const smtp = await startSmtpListener(Number(new URL(smtpUrl).port));
    onTestFinished(() => smtp.close());

    await expect.poll(() => project.get('/deliveries')).toMatchObject([{ status: 'delivered' }]);
    expect(smtp.mails).toMatchObject([{ subject: 'New issue in Shop: Error: outage' }]);
  });

  it('finishes an alert whose alerter was killed while sending it', async () => {
    const { project, listener, rule, store } = await timeline();
    await rule('New', { type: 'new_issue' });
    listener.failures.push({ status: 0 });
    await store(errorEvent('killed'));
    const { id } = JSON.parse((await until('the first attempt', () => listener.posts[0])).body);

    await Promise.all(errata.processes.slice(1).map((alerter) => alerter.stop('SIGKILL')));
    // Spares the test the 15 seconds after which the job's lock runs out.
    const redis = new Redis(errata.server('redis').url);
    await redis.pexpire(`errata:deliveries:delivery-${id}:lock`, 1);
    redis.disconnect();
    await addAlerter();

    await expect
      .poll(() => project.get(`/deliveries/${id}`), { timeout: 60_000 })
      .toMatchObject({ status: 'delivered', log: [{ durationMs: null }, { error: null }] });
    expect(listener.posts.map(({ status }) => status)).toEqual([0, 200]);
  });
});
