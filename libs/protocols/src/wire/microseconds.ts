import type { Loose } from './loose';
import { readTime } from './time';

/** Like `readTime`, but in whole epoch microseconds, and quick for the spellings that logs mostly have. */
export function readMicroseconds(value: Loose): number | undefined {
  if (typeof value === 'number') return fromEpoch(value);
  if (typeof value !== 'string' || value.length > 100) return undefined;
  return fromUtcText(value) ?? fromOtherText(value.trim());
}

function fromEpoch(count: number): number | undefined {
  if (!(count > 0 && count < 1e20)) return undefined;
  // As in `readTime`, the size tells the unit.
  if (count >= 1e17) return Math.round(count / 1e3);
  const unit = count < 1e11 ? 1e6 : count < 1e14 ? 1e3 : 1;
  // The fraction is scaled apart, where a double still has digits to spare.
  return Math.floor(count) * unit + Math.round((count % 1) * unit);
}

function fromOtherText(text: string): number | undefined {
  // Nanoseconds do not fit a double, so they lose their last digits while still text.
  if (/^\d{19}$/.test(text)) return fromEpoch(Number(text.slice(0, -3)));
  if (/^\d+(?:\.\d+)?$/.test(text)) return fromEpoch(Number(text));
  const milliseconds = readTime(text);
  const finer = /\d[.,]\d{3}(\d{1,3})/.exec(text)?.[1] ?? '';
  return milliseconds && milliseconds * 1000 + Number(finer.padEnd(3, '0'));
}

const SECONDS_END = '2026-01-01T00:00:00'.length;
/** Neighbouring logs nearly always share their minute, so it is parsed once. */
const lastMinute = { text: '2000-01-01T00:00:', microseconds: Date.UTC(2000, 0, 1) * 1000 };

/** Reads `2026-01-01T00:00:00Z`, with or without a fraction, and with `+00:00` for the `Z`. */
function fromUtcText(text: string): number | undefined {
  const end = text.endsWith('Z') ? text.length - 1 : text.endsWith('+00:00') ? text.length - 6 : 0;
  if (end < SECONDS_END || (end > SECONDS_END && text[SECONDS_END] !== '.')) return undefined;
  if (!text.startsWith(lastMinute.text) && !rememberMinute(text.slice(0, SECONDS_END - 2))) return undefined;

  const seconds = digitAt(text, SECONDS_END - 2) * 10 + digitAt(text, SECONDS_END - 1);
  let fraction = 0;
  for (let i = SECONDS_END + 1; i <= SECONDS_END + 6; i++) fraction = fraction * 10 + (i < end ? digitAt(text, i) : 0);
  return seconds <= 60 && fraction >= 0 ? lastMinute.microseconds + seconds * 1e6 + fraction : undefined;
}

function rememberMinute(text: string): boolean {
  const milliseconds = text.endsWith(':') ? readTime(`${text}00Z`) : undefined;
  if (milliseconds !== undefined) Object.assign(lastMinute, { text, microseconds: milliseconds * 1000 });
  return milliseconds !== undefined;
}

function digitAt(text: string, index: number): number {
  const digit = text.charCodeAt(index) - 0x30;
  return digit >= 0 && digit <= 9 ? digit : NaN;
}
