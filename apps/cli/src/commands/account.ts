import { spawn } from 'node:child_process';
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError, unwrap, type ApiClient } from '@errata/api-client';
import { command } from '../command';
import { credentialsFile, forgetLogin, readCredentials, readLogin, saveLogin, type Credentials } from '../credentials';
import { readServerUrl, urlFromEnvironment } from '../credentials';
import { clientFor, persistently } from '../server';
import { localTime } from '../terminal/text';

const login = command({
  name: 'login',
  summary: 'Get a token by approving a code in the browser',
  options: {
    url: { value: 'URL', help: "The server's address (default ERRATA_URL, or that of the last login)" },
    'no-browser': { help: 'Only print the address of the approval page' },
  },
  async run({ options, out }) {
    const previous = await readLogin().catch(() => undefined);
    const url = readServerUrl('--url', options.url ?? urlFromEnvironment() ?? previous?.url ?? '');
    const api = clientFor(url);
    const body = { clientName: `errata on ${os.hostname()}`.slice(0, 200) };
    const started = await unwrap(api.POST('/api/v1/device-logins', { body }));

    out.note(`Your code is ${started.userCode}. Approve it within ten minutes at`, 'bold');
    out.note(`  ${started.verificationUrl}`);
    if (process.stderr.isTTY && !options['no-browser']) openInBrowser(started.verificationUrl);
    const token = await awaitApproval(api, started.deviceCode, started.intervalSeconds);

    await saveLogin({ url, token });
    // Nothing knows the old token any more, and it would count against the limit of ten.
    if (previous?.url === url) await revoke(previous).catch(() => out.note('The earlier token could not be revoked.'));
    const { email } = await unwrap(clientFor(url, token).GET('/api/v1/caller'));
    out.result({ url, email }, () => out.line(`Logged in to ${url} as ${email}.`, 'green'));
    if (process.env.ERRATA_TOKEN) out.note('ERRATA_TOKEN is set, and is used instead of this login.', 'yellow');
  },
});

const logout = command({
  name: 'logout',
  summary: "Revoke the login's token and forget it",
  async run({ out }) {
    const saved = await readLogin();
    if (!saved) return out.result({ loggedOut: false }, () => out.line('You are not logged in.'));
    await forgetLogin();
    await revoke(saved).catch((error: Error) => {
      throw new Error(`${credentialsFile()} is removed, but revoke its token in the dashboard. ${error.message}`);
    });
    out.result({ loggedOut: true }, () => out.line(`Logged out of ${saved.url}.`));
  },
});

const whoami = command({
  name: 'whoami',
  summary: 'Show the server and the credential in use',
  async run({ out }) {
    const { url, token: secret, source } = await readCredentials();
    const caller = await unwrap(clientFor(url, secret).GET('/api/v1/caller'));
    const { email, token, scopes, projects } = caller;
    out.result({ url, source, ...caller }, () =>
      out.details({
        Server: url,
        User: email,
        Key: caller.kind === 'secret_key' ? `The secret key of ${projects[0]?.slug}` : null,
        Token: token && `${token.name} (${token.prefix}…)`,
        Scopes: scopes.join(', '),
        Expires: token && localTime(token.expiresAt),
        From: source,
      }),
    );
  },
});

export const ACCOUNT_COMMANDS = [login, logout, whoami];

/** Ends at the latest when the server says that the code has expired. */
async function awaitApproval(api: ApiClient, deviceCode: string, intervalSeconds: number): Promise<string> {
  for (;;) {
    await sleep(intervalSeconds * 1000);
    const poll = () => unwrap(api.POST('/api/v1/device-logins/token', { body: { deviceCode } }));
    const { status, token } = await persistently(poll);
    if (token) return token;
    if (status === 'denied') throw new Error('The login was denied.');
  }
}

async function revoke({ url, token }: Credentials): Promise<void> {
  try {
    await unwrap(clientFor(url, token).DELETE('/api/v1/caller/token'));
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 401)) throw error;
  }
}

function openInBrowser(address: string): void {
  // The opener would launch anything, and the address comes from the server.
  if (!/^https?:\/\//.test(address)) return;
  const [opener = 'xdg-open', ...args] =
    { darwin: ['open'], win32: ['rundll32', 'url.dll,FileProtocolHandler'] }[process.platform as string] ?? [];
  spawn(opener, [...args, address], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}
