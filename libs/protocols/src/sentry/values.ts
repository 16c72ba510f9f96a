import { isJsonObject, type JsonObject } from '@errata/model';
import { readObjects, type Loose } from '../wire/loose';

/** Sentry's lists come as `{values: […]}`, as a bare array, or as their only member. */
export function readValues(value: Loose): JsonObject[] {
  if (!isJsonObject(value)) return readObjects(value);
  if (!('values' in value)) return Object.keys(value).length > 0 ? [value] : [];
  return isJsonObject(value.values) ? [value.values] : readObjects(value.values);
}
