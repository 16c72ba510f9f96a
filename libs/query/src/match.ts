import type { ReadableField, Value } from './fields';
import { compares, type Filter, type Test } from './filter';
import { fold, parseNumber } from './values';

/** Tests rows in memory, with the result that the filter's SQL would give. */
export function matcher<Row>(filter: Filter<ReadableField<Row>>): (row: Row) => boolean {
  if (filter.kind === 'not') {
    const member = matcher(filter.member);
    return (row) => !member(row);
  }
  if (filter.kind === 'test') {
    const { field, test } = filter;
    return (row) => {
      const found = field.read(row);
      if (found == null) return false;
      if (test.op === 'has') return field.has?.(row) ?? (typeof found !== 'object' || found.length > 0);
      return typeof found === 'object' ? found.some((value) => passes(value, test)) : passes(found, test);
    };
  }
  const members = filter.members.map(matcher);
  return filter.kind === 'and'
    ? (row) => members.every((member) => member(row))
    : (row) => members.some((member) => member(row));
}

function passes(value: Value, test: Exclude<Test, { op: 'has' }>): boolean {
  if (test.op === 'like') return isLike(fold(String(value)), test.parts);
  if (test.op === 'in') return test.values.includes(String(value));
  const number = parseNumber(String(value));
  return number !== undefined && compares(number, test.op, test.bound);
}

/** Each part is taken at its first place, which never needs undoing. */
function isLike(text: string, [first = '', ...middle]: string[]): boolean {
  const last = middle.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const part of middle) {
    at = text.indexOf(part, at);
    if (at === -1) return false;
    at += part.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}
