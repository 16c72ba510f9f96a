import dns from 'node:dns';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { LookupFunction } from 'node:net';
import { isPrivateAddress } from '@errata/service';
import { DeliveryError } from './delivery-error';

const TIMEOUT_MS = 10_000;
const REPLY_EXCERPT = 200;
const SHORTEST_SECRET = 6;

interface Post {
  url: string;
  body: string;
  headers?: Record<string, string>;
  allowPrivate: boolean;
}

/** Redirects are not followed: one could lead to an address that was never checked. */
export async function postJson({ url, body, headers, allowPrivate }: Post): Promise<void> {
  const target = new URL(url);
  if (!allowPrivate && isPrivateAddress(target.hostname)) throw privateAddress();
  const request = (target.protocol === 'https:' ? https : http).request(target, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'user-agent': 'Errata', ...headers },
    lookup: allowPrivate ? undefined : lookUpPublic,
    agent: false,
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  try {
    const [response] = (await once(request.end(body), 'response')) as [http.IncomingMessage];
    const status = response.statusCode ?? 0;
    if (status >= 200 && status < 300) return;
    throw new DeliveryError(`The destination answered ${status} ${await excerptOf(response, target)}`.trim(), {
      isPermanent: status < 500 && status !== 408 && status !== 429,
      retryAfterMs: parseRetryAfter(response.headers['retry-after']),
    });
  } catch (error) {
    if (error instanceof DeliveryError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new DeliveryError(
      code === 'ABORT_ERR'
        ? `No answer within ${TIMEOUT_MS / 1000} seconds`
        : `Could not reach the destination (${code})`,
    );
  } finally {
    request.on('error', () => {}).destroy();
  }
}

/** Checks the very addresses that the socket will use, so a name cannot change its answer in between. */
const lookUpPublic: LookupFunction = (hostname, options, callback) => {
  dns.lookup(hostname, options, (error, found, family) => {
    if (error) return callback(error, '');
    const addresses = typeof found === 'string' ? [found] : found.map(({ address }) => address);
    callback(addresses.some(isPrivateAddress) ? privateAddress() : null, found, family);
  });
};

function privateAddress(): DeliveryError {
  return new DeliveryError('The destination is a private address; ERRATA_ALLOW_PRIVATE_DESTINATIONS allows those', {
    isPermanent: true,
  });
}

/** Error pages often quote the path that was asked for, which is the destination's secret. */
async function excerptOf(response: http.IncomingMessage, { pathname, searchParams }: URL): Promise<string> {
  const secrets = [...pathname.split('/'), ...searchParams.values()].filter((part) => part.length >= SHORTEST_SECRET);
  for await (const chunk of response) {
    const text = secrets.reduce((reply, secret) => reply.replaceAll(secret, '***'), String(chunk));
    return text.slice(0, REPLY_EXCERPT).replace(/[^ -~]+/g, ' ');
  }
  return '';
}

function parseRetryAfter(header: string | undefined): number | undefined {
  if (header === undefined) return undefined;
  const delay = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(delay) ? undefined : delay;
}
