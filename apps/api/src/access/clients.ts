import { isIPv6 } from 'node:net';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';

export interface Client {
  /** The address that the request is known to come from, or its /64. */
  network: string;
  /** Whom an untrusted proxy says that it speaks for. Anyone can make this up. */
  claimed: string;
}

export function clientOf(request: FastifyRequest): Client {
  return { network: networkOf(request.ip), claimed: networkOf(untrustedClaim(request) ?? '') };
}

export function warnOfUntrustedProxy(scope: FastifyInstance, log: Logger): void {
  let hasWarned = false;
  scope.addHook('onRequest', (request, _reply, done) => {
    if (!hasWarned && untrustedClaim(request) !== undefined) {
      hasWarned = true;
      log.warn(
        { address: request.ip },
        'Ignoring the forwarding headers of an untrusted proxy, whose users therefore share one address in rate limits ' +
          'and the audit log. If it is yours, add it to ERRATA_TRUSTED_PROXIES, and have it send X-Forwarded-For',
      );
    }
    done();
  });
}

/** A proxy adds its own client at the end. */
function untrustedClaim({ headers, ips = [] }: FastifyRequest): string | undefined {
  if (ips.length > 1) return undefined;
  const chain = headers['x-forwarded-for'] ?? headers['x-real-ip'] ?? headers.forwarded;
  if (chain === undefined) return undefined;
  const last = String(chain).split(',').at(-1)?.trim() ?? '';
  return /\bfor="?([^";]+)/i.exec(last)?.[1] ?? last;
}

/** Some proxies add the port. One IPv6 subscriber has a whole /64 to choose from. */
export function networkOf(given: string): string {
  const address = given.replace(/^\[(.*)\](?::\d+)?$|^(?:::ffff:)?([\d.]+)(?::\d+)?$/i, '$1$2');
  if (!isIPv6(address)) return address;
  const [head = [], tail = []] = address
    .replace(/%.*/, '')
    .split('::')
    .map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill('0'), ...tail];
  return groups
    .slice(0, 4)
    .map((group) => parseInt(group, 16).toString(16))
    .join(':');
}
