import { describe, expect, it, onTestFinished } from 'vitest';
import { errorEvent } from '../src';
import { click, Dashboard } from './dashboard';

const dashboard = new Dashboard();

describe('signing in', () => {
  it('says when the password is wrong, returns to the page that was asked for, and signs out', async () => {
    const wanted = `/projects/${dashboard.errata.firstRun.project.id}/set-up?sdk=go`;
    const page = await dashboard.open(wanted, { isSignedOut: true, refusals: [401] });

    await dashboard.signIn(page, 'not the password');
    expect(await page.getByRole('alert').textContent()).toBe('The email or the password is wrong.');
    await dashboard.signIn(page);
    await page.getByText('go get github.com/getsentry/sentry-go').waitFor();
    expect(page.url()).toBe(dashboard.errata.url + wanted);

    await click(page, /^Account/);
    await click(page, 'Sign out');
    await page.getByLabel('Password').waitFor();
    expect((await page.request.get('/api/v1/me')).status()).toBe(401);
  });

  it('stays on this site whatever the link says, and asks again when the session ends', async () => {
    const page = await dashboard.open('/sign-in?next=//elsewhere.invalid/', { isSignedOut: true, refusals: [401] });
    await dashboard.signIn(page);
    await page.getByText('Waiting for the first event').waitFor();
    const issues = new URL(page.url()).pathname;

    await page.context().clearCookies();

    await page.getByLabel('Password').waitFor();
    expect(new URL(page.url()).searchParams.get('next')).toBe(issues);
  });
});

it('shows a new token once, and revokes it', async () => {
  const page = await dashboard.open('/account/tokens');
  await page.getByLabel('Name').fill('Nightly report');
  await click(page, 'Create token');
  const token = await page.locator('pre').textContent();
  const use = async () =>
    (await fetch(`${dashboard.errata.url}/api/v1/me`, { headers: { authorization: `Bearer ${token}` } })).status;
  expect(await use()).toBe(200);
  await click(page, 'Done');
  expect(await page.content()).not.toContain(token);

  const row = page.getByRole('listitem').filter({ hasText: 'Nightly report' });
  await row.getByRole('button', { name: 'Revoke' }).click();
  await click(page, 'Revoke for good');
  await row.waitFor({ state: 'detached' });
  expect(await use()).toBe(401);
});

describe('a device login', () => {
  const start = () => dashboard.errata.client.json('POST', '/api/v1/device-logins', { clientName: 'CLI on build-7' });
  const collect = ({ deviceCode }) =>
    dashboard.errata.client.json('POST', '/api/v1/device-logins/token', { deviceCode });

  it('gets its token once its link is followed through sign-in and approved', async () => {
    const login = await start();
    const page = await dashboard.open(login.verificationUrl, { isSignedOut: true, refusals: [401] });
    await dashboard.signIn(page);
    await page.getByText('CLI on build-7').waitFor();
    await page.getByText(login.userCode).waitFor();
    expect(await collect(login)).toEqual({ status: 'pending' });

    await click(page, 'Approve');

    await page.getByRole('heading', { name: 'Approved' }).waitFor();
    expect(await collect(login)).toEqual({ status: 'approved', token: expect.any(String) });
  });

  it('is found by a typed code, after a wrong one, and can be denied', async () => {
    const login = await start();
    const page = await dashboard.open('/device', { refusals: [404] });
    await page.getByRole('textbox').fill('AAAA-AAAA');
    await click(page, 'Continue');
    expect(await page.getByRole('alert').textContent()).toContain('The code is wrong');
    await page.getByRole('textbox').fill(login.userCode.toLowerCase().replace('-', ' '));
    await click(page, 'Continue');

    await click(page, 'Deny');

    await page.getByRole('heading', { name: 'Denied' }).waitFor();
    expect(await collect(login)).toEqual({ status: 'denied' });
  });
});

it("follows the system's theme until another is chosen, and remembers the choice", async () => {
  const page = await dashboard.open('/account/tokens', { colorScheme: 'dark' });
  const brightness = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  await click(page, /^Account/);
  expect(await brightness()).toBeLessThan(50);

  await click(page, 'Light');
  await page.reload();

  await page.getByRole('heading', { name: 'Personal tokens' }).waitFor();
  expect(await brightness()).toBeGreaterThan(200);
});

it('offers a viewer nothing that changes a project', async () => {
  const { client, db } = dashboard.errata;
  const project = await client.newProject();
  await project.store(errorEvent('Overflow'));
  await db.prisma.membership.updateMany({ data: { role: 'viewer' } });
  onTestFinished(async () => void (await db.prisma.membership.updateMany({ data: { role: 'owner' } })));
  const page = await dashboard.open(`/projects/${project.id}/issues`);
  const offers = page
    .locator('button, a')
    .and(page.getByLabel(/^(Resolve|Ignore)$/).or(page.getByText(/^(Save|New project)$/)));

  await page.getByRole('table').waitFor();
  await click(page, /^Switch project/);
  expect(await offers.count()).toBe(0);
  await page.keyboard.press('Escape');
  await click(page, 'Settings');
  expect(await page.getByLabel('Project name').isDisabled()).toBe(true);
  expect(await offers.count()).toBe(0);
});
