const UNITS = [
  ['y', 365 * 86_400_000],
  ['mo', 30 * 86_400_000],
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['m', 60_000],
] as const;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });
const moment = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'long' });
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });

export function formatCount(count: number): string {
  return compact.format(count);
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatRelative(time: string, now: number): string {
  const elapsed = now - Date.parse(time);
  const unit = UNITS.find(([, length]) => Math.abs(elapsed) >= length);
  if (!unit) return 'just now';
  const span = `${Math.floor(Math.abs(elapsed) / unit[1])}${unit[0]}`;
  return elapsed > 0 ? `${span} ago` : `in ${span}`;
}

export function formatMoment(time: string): string {
  return moment.format(new Date(time));
}

export function formatClock(time: string): string {
  return clock.format(new Date(time));
}
