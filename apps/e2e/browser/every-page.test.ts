import axe from 'axe-core';
import { beforeAll, expect, it } from 'vitest';
import { click, Dashboard, navigate } from './dashboard';
import { fillStorefront } from './storefront';

const dashboard = new Dashboard();
let issuePage;
/** Each address, with a text that shows that it has loaded. */
let pages;

beforeAll(async () => {
  const { client, firstRun } = dashboard.errata;
  const storefront = await fillStorefront(client);
  const project = `/projects/${storefront.project.id}`;
  const { userCode } = await client.json('POST', '/api/v1/device-logins', { clientName: 'CLI on build-7' });
  issuePage = storefront.issuePage;
  pages = {
    '/sign-in': 'Password',
    [`/projects/${firstRun.project.id}/issues`]: 'Waiting for the first event',
    [`${project}/issues`]: 'PaymentDeclined',
    [`${project}/issues?status=ignored`]: 'No ignored issues',
    [issuePage]: 'Breadcrumbs',
    [`${project}/issues/999999`]: 'There is no such issue',
    [`${project}/set-up?sdk=python`]: 'pip install',
    [`${project}/settings`]: 'Scrubbing',
    '/projects/999999/issues': 'There is no page',
    '/projects/new': 'Name the project',
    '/account/tokens': 'Revoke',
    '/device': 'The code that your terminal shows',
    [`/device?code=${userCode}`]: 'CLI on build-7',
    '/nowhere': 'There is no page',
  };
});

async function onEveryPage(page, look) {
  const findings = [];
  for (const [address, text] of Object.entries(pages)) {
    await navigate(page, address);
    await page.getByText(text).first().waitFor();
    await page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
    findings.push(...(await look()).map((finding) => `${address}: ${finding}`));
  }
  return findings;
}

it.each(['light', 'dark'])(
  'has nothing that axe finds serious, in the %s theme',
  async (colorScheme) => {
    const page = await dashboard.open('/sign-in', { colorScheme, refusals: [404] });
    await page.evaluate(axe.source);
    const audit = async () => {
      const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }));
      return violations
        .filter(({ impact }) => impact === 'serious' || impact === 'critical')
        .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id} ${html}`));
    };

    expect(await onEveryPage(page, audit)).toEqual([]);

    await navigate(page, issuePage);
    for (const folded of [/library frames/, /Not mapped/, /^Account/]) await click(page, folded);
    expect(await audit()).toEqual([]);
  },
  240_000,
);

it('fits the width of a phone', async () => {
  const page = await dashboard.open('/sign-in', { viewport: { width: 360, height: 740 }, refusals: [404] });
  const overflow = async () => {
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    return width > 360 ? [`${width} pixels wide`] : [];
  };

  expect(await onEveryPage(page, overflow)).toEqual([]);
});

it('loads its heaviest page with under 250 KB of script on the wire', async () => {
  const page = await dashboard.open(issuePage);
  await page.getByRole('article').waitFor();

  const sizes = await page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .flatMap(({ name, encodedBodySize }) => (name.endsWith('.js') ? [encodedBodySize] : [])),
  );

  expect(Math.min(...sizes)).toBeGreaterThan(0);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(250_000);
});

it('says when the server cannot be reached, and recovers', async () => {
  const page = await dashboard.open(issuePage.replace(/\/\d+$/, ''), { refusals: ['ERR_INTERNET_DISCONNECTED'] });
  await page.getByText('PaymentDeclined').waitFor();

  await page.context().setOffline(true);
  await click(page, 'Resolved');
  expect(await page.getByRole('alert').textContent()).toContain('The server cannot be reached.');
  await page.context().setOffline(false);
  await click(page, 'Try again');

  await page.getByText('No resolved issues').waitFor();
});
