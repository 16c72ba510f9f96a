import { randomBytes } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { Vault } from '@errata/alerts';
import { credentialHash, Scope } from '@errata/db';
import { readSecretKey } from '@errata/service';
import { Client, errorEvent, startAllInOne, startHttpListener } from '../src';

const TEAM = { name: 'Team', type: 'email', to: ['team@example.com'] };

let errata, project, ids, outsider, routes;
beforeAll(async () => {
  errata = await startAllInOne();
  project = await errata.client.newProject('Confidential');
  const event = errorEvent('confidential');
  await project.store(event);
  const destinationId = (await project.post('/destinations', TEAM)).id;
  const rule = { name: 'Back', trigger: { type: 'regression' }, destinationIds: [destinationId] };
  ids = {
    destinationId,
    eventId: event.event_id,
    issueId: (await project.event(event.event_id)).issueId,
    ruleId: (await project.post('/alert-rules', rule)).id,
    releaseId: (await project.post('/releases', { version: '1.0.0' })).id,
    tokenId: (await errata.client.json('GET', '/api/v1/tokens'))[0].id,
  };
  outsider = await ownerOfAnotherOrganisation();
  const { paths } = await errata.client.json('GET', '/api/openapi.json');
  routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
  );
});
afterAll(() => errata.stop());

async function ownerOfAnotherOrganisation() {
  const { prisma } = errata.db;
  const token = `errata_pat_${randomBytes(24).toString('hex')}`;
  const { id: userId } = await prisma.user.create({ data: { email: 'other@example.com', passwordHash: '' } });
  const memberships = { create: { userId, role: 'owner' } };
  await prisma.organization.create({ data: { slug: 'other', name: 'Other', memberships } });
  const expiresAt = new Date(Date.now() + 86_400_000);
  await prisma.token.create({
    data: { userId, name: 'All', prefix: '', hash: credentialHash(token), scopes: Object.values(Scope), expiresAt },
  });
  return new Client(errata.url, token);
}

/** The least that a schema accepts, so that a request gets past validation. */
function exampleOf(schema) {
  if (!schema) return undefined;
  if (schema.enum ?? schema.anyOf) return schema.enum?.[0] ?? exampleOf(schema.anyOf[0]);
  if (schema.type === 'array') return [exampleOf(schema.items)];
  if (schema.format === 'email') return 'someone@example.com';
  if (schema.type === 'string') return schema.pattern?.includes('{64}') ? 'a'.repeat(64) : 'a';
  if (schema.type !== 'object') return 1;
  return Object.fromEntries((schema.required ?? []).map((name) => [name, exampleOf(schema.properties[name])]));
}

/** Calls each route, and gives `METHOD path status` for each. */
async function statusesOf(client, chosen, params) {
  const statuses = [];
  for (const { method, path, requestBody } of chosen) {
    const url = path.replace(/\{(\w+)\}/g, (_, name) => params[name] ?? 1);
    const reply = await client.request(method, url, exampleOf(requestBody?.content['application/json']?.schema));
    await reply.body?.cancel();
    statuses.push(`${method} ${path} ${reply.status}`);
  }
  return statuses;
}

const except = (statuses, expected) => statuses.filter((line) => !expected.test(line));
const guarded = () => routes.filter(({ security }) => security.length > 0);

describe('every route', () => {
  it('refuses an unknown token and a public key, unless it is declared public', async () => {
    expect(guarded().length).toBeGreaterThan(20);
    for (const credential of ['errata_pat_unknown', project.keys.publicKey]) {
      const statuses = await statusesOf(new Client(errata.url, credential), guarded(), { projectId: project.id });
      expect(except(statuses, / 401$/)).toEqual([]);
    }
  });

  it("hides a project from another organisation's token and another project's secret key", async () => {
    const chosen = guarded().filter(({ path }) => path.includes('{projectId}'));
    const { secretKey } = (await errata.client.newProject()).keys;

    expect(chosen.length).toBeGreaterThan(15);
    for (const client of [outsider, new Client(errata.url, secretKey)]) {
      expect(except(await statusesOf(client, chosen, { ...ids, projectId: project.id }), / 404$/)).toEqual([]);
    }
  });

  it("hides an organisation from another's token", async () => {
    const chosen = guarded().filter(({ path }) => path.includes('/orgs/{slug}'));
    const statuses = await statusesOf(outsider, chosen, { slug: 'default' });

    expect(statuses).toContain('POST /api/v1/orgs/{slug}/projects 404');
    expect(except(statuses, / 40[34]$|^(?!GET).* 400$/)).toEqual([]);
  });

  it("does not reach another tenant's records through the caller's own project", async () => {
    const own = await outsider.newProject('Own', 'other');
    const chosen = guarded().filter(({ path }) => Object.keys(ids).some((name) => path.includes(`{${name}}`)));
    const statuses = await statusesOf(outsider, chosen, { ...ids, projectId: own.id, slug: 'other' });

    expect(statuses.filter((line) => line.endsWith(' 404')).length).toBeGreaterThanOrEqual(7);
    expect(except(statuses, / 40[034]$/)).toEqual([]);
    const rule = { name: 'Theirs', trigger: { type: 'new_issue' }, destinationIds: [ids.destinationId] };
    await expect(own.post('/alert-rules', rule)).rejects.toThrow(/has no destination/);
    expect(await outsider.json('GET', '/api/v1/projects')).toMatchObject([{ id: own.id }]);
  });

  it.each([
    ['{"name":', /not valid JSON/],
    ['{"name":7,"retentionDays":0}', /"retentionDays" must be >= 1/],
    ['{"name":"a\\u0000"}', /NUL/],
    [`{"name":${'['.repeat(1e5)}${']'.repeat(1e5)}}`, /nesting limit is 100/],
  ])('answers bad body %# with a problem document that names the cause', async (body, cause) => {
    const headers = { authorization: `Bearer ${errata.client.token}`, 'content-type': 'application/json' };
    const reply = await fetch(errata.url + project.route, { method: 'PATCH', headers, body });

    expect(reply.headers.get('content-type')).toMatch(/^application\/problem\+json/);
    expect(await reply.json()).toMatchObject({ status: 400, detail: expect.stringMatching(cause) });
  });
});

it("keeps a tenant's alerts away from private addresses, even behind a name", async () => {
  const listener = await startHttpListener();
  onTestFinished(() => listener.close());
  const urls = [listener.url, listener.url.replace('127.0.0.1', 'localhost')];
  const tenant = await errata.client.newProject();
  for (const url of urls) {
    await expect(tenant.post('/destinations', { name: 'In', type: 'slack', url })).rejects.toThrow(/private address/);
  }

  // As if they had been made while that was allowed, or the name had changed its address since.
  const vault = new Vault(await readSecretKey({ dataDir: errata.dataDir }));
  const destinations = await errata.db.prisma.destination.createManyAndReturn({
    data: urls.map((url) => ({ projectId: tenant.id, name: 'In', ...vault.seal(tenant.id, { type: 'slack', url }) })),
  });
  const destinationIds = destinations.map(({ id }) => id);
  await tenant.post('/alert-rules', { name: 'New', trigger: { type: 'new_issue' }, destinationIds });
  await tenant.send(errorEvent('inward'));

  const refused = { status: 'failed', lastError: expect.stringContaining('private address') };
  await expect.poll(() => tenant.get('/deliveries')).toMatchObject([refused, refused]);
  expect(listener.posts).toEqual([]);
});
