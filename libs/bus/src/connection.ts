import fs from 'node:fs';
import { isIP } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { connect, credsAuthenticator, type NatsConnection, type NodeConnectionOptions } from '@nats-io/transport-node';

export interface BusAddress {
  /** One or more `nats://` or `tls://` URLs, separated by commas. */
  url: string;
  /** A `.creds` file, with a user's JWT and seed. */
  credentialsFile?: string;
  /** The PEM certificates to trust. It makes TLS required. */
  caFile?: string;
}

export async function openConnection(
  { url, credentialsFile, caFile }: BusAddress,
  overrides: NodeConnectionOptions = {},
): Promise<NatsConnection> {
  const servers = url.split(',').map((one) => new URL(one.trim()));
  // The client ignores credentials in a URL, so they are passed apart.
  const user = decodeURIComponent(servers[0]?.username ?? '');
  const pass = decodeURIComponent(servers[0]?.password ?? '');
  return connect({
    servers: servers.map(({ host }) => host),
    ...(pass ? { user, pass } : user ? { token: user } : {}),
    ...(credentialsFile ? { authenticator: credsAuthenticator(credentialsReader(credentialsFile)) } : {}),
    ...(caFile || servers[0]?.protocol === 'tls:' ? { tls: tlsOptions(servers, caFile) } : {}),
    name: 'errata',
    timeout: 5000,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 250,
    ignoreAuthErrorAbort: true,
    pingInterval: 5000,
    noAsyncTraces: true,
    ...overrides,
  });
}

/** Reads the file for each connection, so that renewed credentials need no restart. */
function credentialsReader(file: string): () => Uint8Array {
  const read = (): Buffer => Buffer.from(readMarked(file, 'credentials file', 'BEGIN USER NKEY SEED'));
  let credentials = read();
  return () => {
    try {
      credentials = read();
    } catch {
      // It is being replaced, and the last ones may still be good.
    }
    return credentials;
  };
}

function tlsOptions(servers: URL[], caFile: string | undefined) {
  const addresses = servers.map(({ hostname }) => hostname.replace(/^\[|]$/g, '')).filter((host) => isIP(host));
  return {
    ca: caFile && readMarked(caFile, 'CA file', 'BEGIN CERTIFICATE'),
    // For a server that is given by its address, the client would expect a certificate for "localhost".
    checkServerIdentity: (host: string, certificate: PeerCertificate): Error | undefined =>
      host === 'localhost' && addresses.some((address) => !checkServerIdentity(address, certificate))
        ? undefined
        : checkServerIdentity(host, certificate),
  };
}

function readMarked(file: string, what: string, mark: string): string {
  let text: string;
  try {
    text = fs.readFileSync(file, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // eslint-disable-next-line preserve-caught-error -- whoever reports it would show the cause in place of this
    throw new Error(`the ${what} ${file} cannot be read (${code})`);
  }
  if (!text.includes(mark)) throw new Error(`the ${what} ${file} has no "${mark}" line`);
  return `${text.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n')}\n`;
}
