import { isJsonObject, type JsonObject, type Origin } from '@errata/model';
import { take, type Fields } from '../entries/attributes';
import { readName, readObject, type Loose } from '../wire/loose';

/** Logs and streamed spans give each attribute as `{value, type}`. */
export function readTypedAttributes(value: Loose): JsonObject {
  const typed = Object.entries(readObject(value) ?? {});
  return Object.fromEntries(
    typed.map(([name, item]) => [name, isJsonObject(item) && item.value !== undefined ? item.value : item]),
  );
}

export function takeOrigin(fields: Fields, fallback: Origin): Origin {
  return {
    service: take(fields, ['service.name', 'service'], readName) ?? fallback.service,
    environment: take(fields, ['sentry.environment'], readName) ?? fallback.environment,
    release: take(fields, ['sentry.release'], readName) ?? fallback.release,
  };
}
