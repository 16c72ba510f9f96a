/** Text that counts as a number. It stays within a double's range, and every engine reads the pattern alike. */
export const NUMBER_PATTERN = '^-?[0-9]{1,30}([.][0-9]{1,30})?([eE][-+]?[0-9]{1,2})?$';

const NUMBER = new RegExp(NUMBER_PATTERN);
const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?:Z|([-+ ])(\d\d):?(\d\d))?)?$/i;

export function parseNumber(text: string): number | undefined {
  return NUMBER.test(text) ? Number(text) : undefined;
}

/** Lower case letter by letter, as the databases have it. `toLowerCase` alone treats these two by their context. */
export function fold(text: string): string {
  return text.replaceAll('İ', 'i').replaceAll('Σ', 'σ').toLowerCase();
}

/** Epoch milliseconds from RFC 3339 text (UTC if it has no zone), a date, `now`, or a time ago such as `-15m`. */
export function parseInstant(text: string, now: number): number | undefined {
  if (text.toLowerCase() === 'now') return now;
  const [, amount, unit = ''] = /^(?:now)?-?(\d{1,4})([smhdw])$/i.exec(text) ?? [];
  if (amount) return now - Number(amount) * (UNIT_MS[unit.toLowerCase()] ?? 0);

  const [, date, time = '00:00', sign, hours, minutes] = DATE_TIME.exec(text) ?? [];
  // A `+` that was not escaped in a URL arrives as a space.
  const zone = sign ? `${sign === '-' ? '-' : '+'}${hours}:${minutes}` : 'Z';
  const instant = date ? Date.parse(`${date}T${time}${zone}`) : NaN;
  return Number.isNaN(instant) ? undefined : instant;
}
