import { FIELD_LIMITS, isJsonObject, truncate, type Json, type JsonObject } from '@errata/model';
import { readAnyAsText, readText, type Loose } from '../wire/loose';

interface Message {
  message?: string;
  template?: string;
}

export function readMessage(payload: JsonObject): Message {
  const entry = readEntry(payload.logentry ?? payload['sentry.interfaces.Message']);
  const plain = readEntry(payload.message);
  if (entry.message === undefined) return plain;
  // Some SDKs put the template in one field and the finished text in the other.
  return entry.template && plain.message ? { ...entry, message: plain.message } : entry;
}

function readEntry(value: Loose): Message {
  if (!isJsonObject(value)) return { message: readAnyAsText(value, FIELD_LIMITS.message) };
  const template = readAnyAsText(value.message, FIELD_LIMITS.message);
  const message = readText(value.formatted, FIELD_LIMITS.message) ?? (template && fill(template, value.params));
  return { message, template: template === message ? undefined : template };
}

/** printf's `%s`, Python's `%(name)s`, and the `{}`, `{0}` and `{name}` of Java and .NET loggers. */
const PLACEHOLDER = /%%|%(?:\((\w+)\))?[-+#0]?\d{0,3}(?:\.\d{1,3})?l{0,2}[sdifrvoOjx@]|\{(\w*)\}/g;

function fill(template: string, params: Loose): string {
  if (typeof params !== 'object' || params === null || Object.keys(params).length === 0) return template;
  let position = 0;
  let room = FIELD_LIMITS.message;
  const filled = template.replace(PLACEHOLDER, (placeholder, printfName?: string, braceName?: string) => {
    if (placeholder === '%%') return '%';
    if (room <= 0) return '';
    const name = printfName ?? braceName ?? '';
    const param = pick(params, Array.isArray(params) && !/^\d+$/.test(name) ? String(position++) : name);
    const text = param === undefined ? placeholder : typeof param === 'string' ? param : JSON.stringify(param);
    room -= text.length;
    return text;
  });
  return truncate(filled, FIELD_LIMITS.message);
}

function pick(params: JsonObject | Json[], key: string): Json | undefined {
  if (Array.isArray(params)) return params[Number(key)];
  return Object.hasOwn(params, key) ? params[key] : undefined;
}
