import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { freePort } from '@errata/server';
import { Client, errorEvent, installFromCondaForge, ServerProcess, startAllInOne, until } from '../src';
import { openTail } from '../src/logs';

it('gives ingest-api and api one origin with the real Caddyfile', async () => {
  const errata = await startAllInOne();
  onTestFinished(() => errata.stop());
  const url = `http://127.0.0.1:${await freePort()}`;
  const services = ['ingest-api', 'api'].map(
    (name) => new ServerProcess([name], { ...errata.env, ERRATA_PUBLIC_URL: url }),
  );
  onTestFinished(() => Promise.all(services.map((service) => service.stop())));
  const [ingest, api] = (await Promise.all(services.map((service) => service.ready()))).map(
    (address) => new URL(address),
  );

  const config = path.join(errata.dataDir, 'Caddyfile');
  fs.writeFileSync(
    config,
    fs.readFileSync('deploy/Caddyfile', 'utf8').replace('admin off', '$&\ndefault_bind 127.0.0.1'),
  );
  const upstreams = {
    INGEST_HOST: ingest.hostname,
    INGEST_PORT: ingest.port,
    API_HOST: api.hostname,
    API_PORT: api.port,
  };
  const caddy = spawn(await installFromCondaForge('caddy', '2.11.2'), ['run', '--config', config], {
    env: { ...upstreams, ERRATA_PUBLIC_URL: url, HOME: errata.dataDir },
    stdio: 'ignore',
  });
  onTestFinished(() => void caddy.kill('SIGKILL'));
  await until('Caddy', () =>
    fetch(`${url}/readyz`).then(
      ({ ok }) => ok,
      () => false,
    ),
  );

  const client = new Client(url, errata.client.token);
  const project = await client.newProject();
  await project.store(errorEvent('proxied'));
  expect(await client.json('GET', '/api/0/organizations/default/')).toMatchObject({ slug: 'default' });
  expect((await fetch(`${url}/metrics`)).status).toBe(404);

  const tail = await openTail(`${url}${project.route}/logs/tail`, { authorization: `Bearer ${client.token}` });
  onTestFinished(tail.close);
  const routes = ['/api/v1/ingest', '//api/v1/ingest', '/7/api/v1/ingest', '/v1/ingest', '/api/v1/ingest/lines'];
  for (const route of routes) {
    const body = JSON.stringify([{ message: route }]);
    await fetch(url + route, { method: 'POST', body, headers: { 'x-api-key': project.keys.publicKey } });
  }
  await expect.poll(() => tail.events.map(({ data }) => data.message).sort()).toEqual(routes.toSorted());
});
