import { isJsonObject, wellFormed, type Json } from '@errata/model';
import { EntryCollector } from '../entries/collector';
import { parseBatchJson } from '../wire/batch-json';
import type { Arrival, Entries } from '../wire/decoded';
import { toUtf8 } from '../wire/json';
import { readName, readObject } from '../wire/loose';
import { PayloadError } from '../wire/payload-error';
import { addRecord } from './record';

const NEWLINE = 0x0a;
/** What browsers let a beacon carry. */
export const BEACON_BYTES = 64 * 1024;
/** LogTide and Logwell keep the attributes in `metadata`, TraceHub in `extra`. */
const SDK_CONTAINERS = ['metadata', 'extra'];
/** As in Errata's own exports, and in what shippers send to LogTide. */
const LINE_CONTAINERS = ['attributes', 'metadata'];

/** LogTide's `{logs: […]}`, the bare array of Logwell and TraceHub, or one log alone. */
export function decodeSdkLogs(body: Buffer, arrival: Arrival): Entries & { isBareArray: boolean } {
  const document = parseBatchJson(toUtf8(body));
  if (document === undefined) throw new PayloadError('malformed', 'The body is not valid JSON.');
  const records = recordsOf(document);
  if (!records) throw new PayloadError('malformed', 'The body is neither a list of logs nor {"logs": […]}.');

  const collector = new EntryCollector(arrival);
  collector.announce(records.length);
  for (const record of records) addRecord(collector, record, SDK_CONTAINERS);
  return { ...collector.finish(), isBareArray: Array.isArray(document) };
}

/** A page that is closing cannot set headers, so LogTide's browser SDK puts the key in the body. */
export function beaconKey(body: Buffer): string | undefined {
  return body.length > BEACON_BYTES ? undefined : readName(readObject(parseBatchJson(toUtf8(body)))?._apiKey);
}

/** One log a line, where a line that is not a JSON object is kept as text. One JSON document of any layout is fine too. */
export function decodeJsonLines(body: Buffer, arrival: Arrival): Entries {
  const utf8 = toUtf8(body);
  const collector = new EntryCollector(arrival);
  const document = mayBeOneDocument(utf8) ? parseBatchJson(utf8) : undefined;
  const records = Array.isArray(document) || isJsonObject(document) ? (recordsOf(document) ?? [document]) : undefined;

  if (records) {
    collector.announce(records.length);
    for (const record of records)
      addRecord(collector, typeof record === 'string' ? { message: record } : record, LINE_CONTAINERS);
    return collector.finish();
  }
  let count = 0;
  forEachLine(utf8, () => count++);
  collector.announce(count);
  forEachLine(utf8, (start, end) => addRecord(collector, readLine(utf8.subarray(start, end)), LINE_CONTAINERS));
  return collector.finish();
}

function recordsOf(document: Json): Json[] | undefined {
  if (Array.isArray(document)) return document;
  if (!isJsonObject(document)) return undefined;
  if (document.message !== undefined || document.msg !== undefined) return [document];
  return Array.isArray(document.logs) ? document.logs : undefined;
}

/** Spares JSON Lines a parse that is sure to fail: within one document, no line ends with `}` and the next opens one. */
function mayBeOneDocument(utf8: Buffer): boolean {
  const first = utf8.find((byte) => byte > 0x20);
  return (first === 0x7b || first === 0x5b) && !utf8.includes('}\n{') && !utf8.includes('}\r\n{');
}

/** Passes over blank lines. */
function forEachLine(utf8: Buffer, visit: (start: number, end: number) => void): void {
  for (let start = 0, i = 0; i < utf8.length; i++) {
    const byte = utf8[i] ?? 0;
    if (byte === NEWLINE) start = i + 1;
    if (byte <= 0x20) continue;
    const newline = utf8.indexOf(NEWLINE, i);
    i = newline === -1 ? utf8.length : newline;
    visit(start, i);
    start = i + 1;
  }
}

function readLine(bytes: Buffer): Json {
  // Files that were joined have a byte-order mark in the middle.
  const line = bytes[0] === 0xef ? toUtf8(bytes) : bytes;
  const record = mayBeObject(line) ? parseBatchJson(line) : undefined;
  return record ?? { message: wellFormed(line.toString()).trimEnd() };
}

/** A parse that fails costs ten that succeed, and Python prints its dictionaries as `{'a': 1}`. */
function mayBeObject(line: Buffer): boolean {
  const start = line.findIndex((byte) => byte > 0x20);
  if (line[start] !== 0x7b) return false;
  const next = line.find((byte, index) => index > start && byte > 0x20);
  return next === 0x22 || next === 0x7d;
}
