import { FIELD_LIMITS, isJsonObject, TRIMMED, type Json, type JsonObject } from '@errata/model';
import { setAttribute } from '../entries/attributes';
import { readObject, readObjects, type Loose } from '../wire/loose';

export function readAttributes(keyValues: Loose): JsonObject {
  const attributes: JsonObject = {};
  const pairs = readObjects(keyValues);
  for (const { key, value } of pairs.slice(0, FIELD_LIMITS.keys)) {
    if (typeof key === 'string') setAttribute(attributes, key, readAnyValue(value));
  }
  if (pairs.length > FIELD_LIMITS.keys) attributes[TRIMMED] = true;
  return attributes;
}

export function readAnyValue(any: Loose): Json {
  if (!isJsonObject(any)) return any ?? null;
  if (any.intValue != null) return readNumber(any.intValue);
  if (any.doubleValue != null) return readNumber(any.doubleValue);
  if (any.kvlistValue != null) return readAttributes(readObject(any.kvlistValue)?.values);
  if (any.arrayValue == null) return any.stringValue ?? any.boolValue ?? any.bytesValue ?? null;
  const values = readObject(any.arrayValue)?.values;
  return Array.isArray(values) ? values.map(readAnyValue) : [];
}

/** An integer that a double would round stays text. LogTide's SDKs send fractions as integers too. */
function readNumber(value: Json): Json {
  const number = typeof value === 'string' && value !== '' ? Number(value) : value;
  if (typeof number !== 'number') return value;
  if (typeof value === 'string' && !Number.isSafeInteger(number) && /^-?\d+$/.test(value)) return value;
  return Number.isFinite(number) ? number : null;
}

/** Ids are hex, but an encoder that follows protobuf's own rules for JSON writes base64. */
export function idAsHex(id: Loose): Loose {
  const isBase64 = typeof id === 'string' && id.endsWith('=') && /^(?:[\w+/-]{22}==|[\w+/-]{11}=)$/.test(id);
  return isBase64 ? Buffer.from(id, 'base64').toString('hex') : id;
}

/** Enums are numbers, but such an encoder writes `SPAN_KIND_SERVER`, which gives `server`. */
export function enumName(value: Loose): string | undefined {
  return typeof value === 'string' ? value.slice(value.lastIndexOf('_') + 1).toLowerCase() : undefined;
}
