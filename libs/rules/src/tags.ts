import { isJsonObject, type ErrorEvent } from '@errata/model';

/** The SDK's tags, and the fields that people break an issue down by. Each key is also a key of the search. */
export function eventTags(event: ErrorEvent): Map<string, string> {
  const { user, contexts } = event;
  const nameOf = (key: string): string | undefined => {
    const context = contexts?.[key];
    return isJsonObject(context) && typeof context.name === 'string' ? context.name : undefined;
  };
  const builtIn = {
    level: event.level,
    dist: event.dist,
    logger: event.logger,
    transaction: event.transaction,
    server_name: event.serverName,
    url: event.request?.url?.replace(/[?#].*/s, ''),
    browser: nameOf('browser'),
    os: nameOf('os'),
    runtime: nameOf('runtime'),
    user: user?.id ?? user?.username ?? user?.email ?? user?.ipAddress,
  };
  const tags = new Map(Object.entries(event.tags));
  for (const [key, value] of Object.entries(builtIn)) if (value) tags.set(key, value);
  return tags;
}
