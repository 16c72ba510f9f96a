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
import { readValues } from './values';

export function readUser(payload: JsonObject, clientIp: string): EventUser | undefined {
  const field = payload.user ?? payload['sentry.interfaces.User'];
  const { id, email, username, ip_address, data, ...others } = readObject(field) ?? { id: readText(field) ?? null };
  const asksForIp = readObject(readObject(payload.sdk)?.settings)?.infer_ip === 'auto';
  const ip = readName(ip_address) ?? (asksForIp ? '{{auto}}' : undefined);
  const extra = { ...others, ...readObject(data) };
  const user: EventUser = {
    id: readName(id),
    email: readName(email),
    username: readName(username),
    ipAddress: ip === '{{auto}}' ? clientIp : ip,
    data: Object.keys(extra).length > 0 ? extra : undefined,
  };
  return Object.values(user).some(Boolean) ? user : undefined;
}

export function readRequest(value: Loose): EventRequest | undefined {
  const request = readObject(value);
  return (
    request && {
      method: readName(request.method)?.toUpperCase(),
      url: readText(request.url, FIELD_LIMITS.message),
      query: readQuery(request.query_string),
      headers: request.headers ? readTextMap(request.headers, FIELD_LIMITS.message) : undefined,
      cookies: request.cookies ?? undefined,
      body: request.data ?? undefined,
      env: readObject(request.env),
    }
  );
}

function readQuery(value: Loose): string | undefined {
  if (typeof value === 'string') return readText(value.replace(/^\?/, ''), FIELD_LIMITS.message);
  const params = new URLSearchParams();
  for (const [name, item] of readPairs(value)) params.append(name, readAnyAsText(item, FIELD_LIMITS.message) ?? '');
  return readText(params.toString(), FIELD_LIMITS.message);
}

export function readBreadcrumbs(value: Loose, clockDrift: number): Breadcrumb[] {
  return readValues(value)
    .slice(-FIELD_LIMITS.breadcrumbs)
    .map((crumb) => {
      const time = readTime(crumb.timestamp);
      return {
        timestamp: time && time + clockDrift,
        type: readText(crumb.type),
        category: readText(crumb.category),
        level: readLevel(crumb.level),
        message: readAnyAsText(crumb.message, FIELD_LIMITS.message),
        data: readObject(crumb.data),
      };
    });
}
