import { PayloadError } from '../wire/payload-error';

export interface SentryCredentials {
  /** `sentry_key` in the query string. */
  query?: string;
  /** `X-Sentry-Auth`, or `Authorization` from older clients. */
  header?: string;
  /** The key of the DSN in an envelope's header. */
  dsnKey?: string;
}

/** The one key that the request names, in however many of the three places. */
export function sentryKey({ query, header, dsnKey }: SentryCredentials): string | undefined {
  const headerKey = header && /(?:^|[\s,])sentry_key\s*=\s*"?([^\s,"]+)/i.exec(header)?.[1];
  const [key, ...others] = [query, headerKey, dsnKey].filter(Boolean);
  if (others.some((other) => other?.toLowerCase() !== key?.toLowerCase())) {
    throw new PayloadError('malformed', 'The request names two different keys.');
  }
  return key;
}

export function parseDsn(dsn: string | undefined): { key: string; projectId: number } | undefined {
  if (dsn === undefined || !URL.canParse(dsn)) return undefined;
  const { username, pathname } = new URL(dsn);
  const projectId = /\/(\d+)\/?$/.exec(pathname)?.[1];
  return username && projectId ? { key: username, projectId: Number(projectId) } : undefined;
}
