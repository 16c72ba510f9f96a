import type { Prisma } from '@errata/db';
import { truncate } from '@errata/model';

/** A webhook's URL is its password, and the id of an erased user must not outlive the erasure. */
const SECRET_NAME = /password|secret|token|authorization|headers|(?:url|key|code)s?$|^endUserId$/i;
const MAX_FIELDS = 50;
const MAX_FIELD_CHARACTERS = 1000;

/** What a request gave, fit to be kept for good and shown to every admin. */
export function withoutSecrets(given: unknown): Prisma.InputJsonObject {
  if (typeof given !== 'object' || given === null || Object.getPrototypeOf(given) !== Object.prototype) return {};
  const fields = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    fields.slice(0, MAX_FIELDS).map(([name, value]) => [truncate(name, 100), shown(name, value)]),
  );
}

function shown(name: string, value: unknown): Prisma.InputJsonValue {
  const hide = (key: string, member: unknown): unknown => (SECRET_NAME.test(key) ? '[hidden]' : member);
  const json = JSON.stringify(hide(name, value), hide);
  return json.length > MAX_FIELD_CHARACTERS
    ? `[${json.length} characters]`
    : (JSON.parse(json) as Prisma.InputJsonValue);
}
