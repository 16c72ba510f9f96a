import type { CommonOptions } from './options';

export const FILTERED = '[Filtered]';
export const MAX_STACK = 32_768;
const MAX_TEXT = 8192;
const MIN_BASE64 = 1024;
/** How much of a huge string is searched for the text between blobs. */
const MAX_SCANNED = 1 << 20;

const SECRET = 'password|passwd|secret|api.?key|private.?key|authorization|cookie|credential|session.?id|card.?number';
const SECRET_NAME = RegExp(`${SECRET}|token$`);

/** Takes secrets and bulk out of text, and knows which fields hold secrets. */
export interface Scrubber {
  isSecret: (name: string) => boolean;
  scrub: (text: string, limit?: number) => string;
}

export function createScrubber({ scrubFields = [], scrubPatterns = [] }: CommonOptions): Scrubber {
  const fields = scrubFields.map(bareName).filter(Boolean);
  const patterns = scrubPatterns.map((pattern) => RegExp(pattern, `${RegExp(pattern).flags.replace(/[gy]/g, '')}g`));
  const moreNames = fields.map((field) => `|\\b${[...field].join('[-_.]?')}`).join('');
  // In each, the first group stays.
  const credentials = [
    /(\bbearer +)(?=[a-z._-]{0,20}\d|\S{20})[\w.~+/-]{6,}=*/gi,
    /(:\/\/[^\s:/@]*:)[^\s/?#]+(?=@)/g,
    /(^|[^\w-])eyJ[\w-]+\.[\w-]+\.[\w-]*/g,
    RegExp(`(((${SECRET})[\\w.-]{0,40}|token${moreNames})=)("[^"]*"|'[^']*'|["']?[^\\s&#"']+)`, 'gi'),
  ];

  return {
    isSecret: (name) => SECRET_NAME.test(bareName(name)) || fields.includes(bareName(name)),
    scrub(text, limit = MAX_TEXT) {
      if (text.length >= MIN_BASE64) text = cut(text, MAX_SCANNED).replace(/([a-z\d+/]{64,})={0,2}/gi, hideBlob);
      // The margin lets a secret that lies across the limit still be recognised.
      text = cut(text, limit * 2);
      // Each of the credentials needs one of these, and most text has none.
      if (/[=@]|eyJ|bearer/i.test(text)) for (const shape of credentials) text = text.replace(shape, `$1${FILTERED}`);
      for (const pattern of patterns) text = text.replace(pattern, FILTERED);
      return cut(text, limit);
    },
  };
}

function bareName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

function hideBlob(whole: string, run: string): string {
  return run.length < MIN_BASE64 ? whole : '[Base64]';
}

function cut(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit - 1)}…` : text;
}
