import type { ErrorEvent } from '@errata/model';
import { exceptionComponents } from './exceptions';
import { MASK_SHOWN, maskMessage } from './messages/mask';

const MAX_FRAMES = 20;
const MAX_WORDS = 30;

/** Distinct traits of the event, whatever its fingerprint. The more of them two issues share, the more alike they are. */
export function similarityFeatures(event: ErrorEvent): string[] {
  const components = exceptionComponents(event).filter(({ used }) => used);
  const textsOf = (kind: string): string[] => components.filter((it) => it.kind === kind).map(({ text }) => text);
  const words = [event.exceptions[0]?.value, event.message]
    .flatMap((text) => maskMessage(text ?? '').split(' '))
    .filter((word) => word !== '' && word !== MASK_SHOWN)
    .map((word) => word.toLowerCase());
  return [
    ...tagged('type', textsOf('type'), MAX_FRAMES),
    ...tagged('frame', textsOf('frame'), MAX_FRAMES),
    ...tagged('source', textsOf('source'), MAX_FRAMES),
    ...tagged('word', words, MAX_WORDS),
  ];
}

function tagged(kind: string, texts: string[], limit: number): string[] {
  return [...new Set(texts)].slice(0, limit).map((text) => `${kind}:${text}`);
}
