import type { Json, JsonObject } from '@errata/model';
import type { Loose } from '../wire/loose';

/** An object whose fields can be taken out. They are blanked, since deleting a property slows every later read. */
export type Fields = Record<string, Loose>;

type Reader<Value> = (value: Loose) => Value | undefined;

/** The first of the named fields that can be read. */
export function find<Value>(fields: Fields, names: readonly string[], read: Reader<Value>): Value | undefined {
  for (const name of names) {
    const value = fields[name] === undefined ? undefined : read(fields[name]);
    if (value !== undefined) return value;
  }
  return undefined;
}

/** Like `find`, but the field is used up. One that cannot be read stays, and so is not lost. */
export function take<Value>(fields: Fields, names: readonly string[], read: Reader<Value>): Value | undefined {
  for (const name of names) {
    const value = fields[name] === undefined ? undefined : read(fields[name]);
    if (value === undefined) continue;
    fields[name] = undefined;
    return value;
  }
  return undefined;
}

/** Plain assignment would take `__proto__` for the prototype. */
export function setAttribute(attributes: JsonObject, name: string, value: Json): void {
  if (name !== '__proto__') attributes[name] = value;
  else Object.defineProperty(attributes, name, { value, enumerable: true, writable: true, configurable: true });
}

/** Adds the fields that are left, except where the attributes have their own. */
export function addMissing(attributes: JsonObject, fields: Fields): JsonObject {
  for (const name in fields) {
    const value = fields[name];
    if (value !== undefined && !Object.hasOwn(attributes, name)) setAttribute(attributes, name, value);
  }
  return attributes;
}
