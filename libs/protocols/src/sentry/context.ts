import { FIELD_LIMITS, type Breadcrumb, type EventRequest, type EventUser, type JsonObject } from '@errata/model';
import {
  readAnyAsText,
  readLevel,
  readName,
  readObject,
  readPairs,
  readText,
  readTextMap,
  type Loose,
} from '../wire/loose';
import { readTime } from '../wire/time';
import { readData, readValues } from './values';

export function readUser(payload: JsonObject, clientIp: string): EventUser | undefined {
  const fields = readObject(payload.user) ?? { id: readText(payload.user) ?? null };
  const { id, email, username, ip_address, data, ...others } = fields;
  const asksForIp = readObject(readObject(payload.sdk)?.settings)?.infer_ip === 'auto';
  const ip = readName(ip_address) ?? (asksForIp ? '{{auto}}' : undefined);
  const extra = { ...others, ...readData(data) };
  const user: EventUser = {
    id: readName(readAnyAsText(id, FIELD_LIMITS.name)),
    email: readName(email),
    username: readName(username),
    ipAddress: ip === '{{auto}}' ? clientIp : ip,
    data: Object.keys(extra).length > 0 ? extra : undefined,
  };
  return Object.values(user).some(Boolean) ? user : undefined;
}

export function readRequest(value: Loose): EventRequest | undefined {
  const request = typeof value === 'string' ? { url: value } : readObject(value);
  return (
    request && {
      method: readName(request.method)?.toUpperCase(),
      url: readText(request.url, FIELD_LIMITS.message),
      query: readQuery(request.query_string),
      headers: request.headers ? readHeaders(request.headers) : undefined,
      cookies: request.cookies ?? undefined,
      body: request.data ?? undefined,
      env: readObject(request.env),
    }
  );
}

/** A repeated header comes as several pairs, or, as every header does from PHP, as a list of values. */
function readHeaders(value: Loose): Record<string, string> {
  const headers = new Map<string, string>();
  for (const [name, text] of readTextPairs(value)) {
    const earlier = headers.get(name);
    headers.set(name, earlier === undefined ? text : `${earlier}, ${text}`);
  }
  return readTextMap([...headers], FIELD_LIMITS.message);
}

function readQuery(value: Loose): string | undefined {
  if (typeof value === 'string') return readText(value.replace(/^\?/, ''), FIELD_LIMITS.message);
  return readText(new URLSearchParams(readTextPairs(value)).toString(), FIELD_LIMITS.message);
}

function readTextPairs(value: Loose): [string, string][] {
  return readPairs(value).flatMap(([name, items]) =>
    [items].flat().map((item): [string, string] => [name, readAnyAsText(item, FIELD_LIMITS.message) ?? '']),
  );
}

export function readBreadcrumbs(value: Loose, clockDrift: number): Breadcrumb[] {
  const crumbs = Array.isArray(value)
    ? value.map((item) => (typeof item === 'string' ? { message: item } : item))
    : value;
  return readValues(crumbs)
    .slice(-FIELD_LIMITS.breadcrumbs)
    .map((crumb) => {
      // Go and .NET send the year 1 for a time that was never set.
      const time = readTime(crumb.timestamp) ?? 0;
      return {
        timestamp: time > 0 ? time + clockDrift : undefined,
        type: readText(crumb.type ?? crumb.ty),
        category: readText(crumb.category),
        level: readLevel(crumb.level),
        message: readAnyAsText(crumb.message, FIELD_LIMITS.message),
        data: readData(crumb.data),
      };
    });
}
