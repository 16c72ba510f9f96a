import type { ErrorEvent } from '@errata/model';
import { ignoreAll, used, type Decision } from './component';
import { groupByDefault } from './default';
import { maskMessage } from './messages/mask';

const VARIABLE = /^\{\{\s*([\w.-]+)\s*\}\}$/;

/** Nothing if the event has no fingerprint of its own, or one that only asks for the default. */
export function groupByCustomFingerprint(event: ErrorEvent): Decision | undefined {
  const parts = event.fingerprint?.filter((part) => VARIABLE.exec(part)?.[1]?.toLowerCase() !== 'default') ?? [];
  if (parts.length === 0) return undefined;
  const custom = parts.map((part) => {
    const name = VARIABLE.exec(part)?.[1];
    const value = name && variableValue(name, event);
    return value === undefined ? used('custom', part) : used('custom', value, `the value of ${part}`);
  });
  const { components } = groupByDefault(event);
  const keepsDefault = parts.length !== event.fingerprint?.length;
  const rest = keepsDefault ? components : ignoreAll(components, 'replaced by the custom fingerprint');
  return { basis: 'custom', components: [...custom, ...rest] };
}

function variableValue(name: string, event: ErrorEvent): string | undefined {
  if (name.startsWith('tags.')) return Object.entries(event.tags).find(([key]) => `tags.${key}` === name)?.[1];
  const thrown = event.exceptions[0];
  const frame = thrown?.frames.find(({ inApp }) => inApp) ?? thrown?.frames[0];
  const message = event.message ?? thrown?.value;
  switch (name.replace(/^(?:error|stack)\./, '')) {
    case 'transaction':
      return event.transaction;
    case 'level':
      return event.level;
    case 'logger':
      return event.logger;
    case 'message':
      return message && maskMessage(message);
    case 'type':
      return thrown?.type;
    case 'value':
      return thrown?.value;
    case 'function':
      return frame?.function;
    case 'module':
      return frame?.module;
    case 'package':
      return frame?.package;
    case 'filename':
      return frame?.file;
    default:
      return undefined;
  }
}
