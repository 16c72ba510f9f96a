const UNITS = [
  ['y', 365 * 86_400_000],
  ['mo', 30 * 86_400_000],
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['m', 60_000],
] as const;

const DURATIONS = [
  [86_400_000, 'd'],
  [3_600_000, 'h'],
  [60_000, 'min'],
  [1000, 's'],
] as const;

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });
const moment = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'long' });
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' });

const DAY = { month: 'short', day: 'numeric', hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
const shortMoment = new Intl.DateTimeFormat(undefined, DAY);

const day = new Intl.DateTimeFormat(undefined, { month: 'short', day: '2-digit' });
const preciseClock = new Intl.DateTimeFormat(undefined, {
  hour: '2-digit',
  minute: '2-digit',
  second: '2-digit',
  fractionalSecondDigits: 3,
  hourCycle: 'h23',
});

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

export function formatShortMoment(time: string | number): string {
  return shortMoment.format(new Date(time));
}

export function formatDay(time: string): string {
  return day.format(new Date(time));
}

/** To the millisecond, which tells neighbouring logs apart. */
export function formatPreciseClock(time: string): string {
  return preciseClock.format(new Date(time));
}

export function formatPrecise(time: string): string {
  return `${formatDay(time)} ${formatPreciseClock(time)}`;
}

export function formatDuration(milliseconds: number): string {
  const [length, unit] = DURATIONS.find(([length]) => milliseconds >= length) ?? [1, 'ms'];
  return `${Number((milliseconds / length).toPrecision(3))} ${unit}`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function formatShare(part: number, whole: number): string {
  const percent = Math.round((100 * part) / (whole || 1));
  return percent === 0 && part > 0 ? '<1%' : `${percent}%`;
}

/** `rate_limited` as "Rate limited". */
export function inWords(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replace(/[_.]/g, ' ');
}

export function hoursFromNow(hours: number): string {
  return new Date(Date.now() + hours * 3_600_000).toISOString();
}
