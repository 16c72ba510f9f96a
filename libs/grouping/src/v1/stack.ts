import type { Frame } from '@errata/model';
import { ignored, used, type GroupingComponent } from './component';
import { languageOf, type Language } from './frames/language';
import { functionName, isMinified, withoutGeneratedParts } from './frames/names';
import { binaryName, stablePaths } from './frames/paths';
import { isPlumbing } from './frames/plumbing';
import { sourceOf } from './frames/source';

export interface Stack {
  components: GroupingComponent[];
  /** How well the frames alone identify the fault. `vague` frames are the application's, but lack lasting names. */
  strength: 'own' | 'vague' | 'library' | 'none';
}

interface Options {
  platform: string;
  eventHasOwnFrames: boolean;
  isOverflow: boolean;
}

interface Call {
  frame: Frame;
  language: Language;
  name: string;
  text: string;
  reasonToIgnore?: string;
}

export function describeStack(frames: Frame[], options: Options): Stack {
  const calls = frames.map((frame) => toCall(frame, options.platform));
  if (calls.some(isOwn) || (options.eventHasOwnFrames && !frames.some(({ inApp }) => inApp))) {
    for (const call of calls) if (!call.frame.inApp) call.reasonToIgnore ??= 'library code';
  }
  const candidates = calls.filter((call) => !call.reasonToIgnore);
  nameCalls(candidates);
  const cycle = ignoreRepeats(candidates);
  if (options.isOverflow && cycle.size > 0) return describeOverflow(calls, cycle);

  const throwSite = candidates.find((call) => !call.reasonToIgnore);
  // Line numbers shift, so only the source can tell two throws in one function apart.
  const source = throwSite && sourceOf(throwSite.frame, throwSite.language);
  const components: GroupingComponent[] = [];
  for (const call of calls) {
    components.push(toComponent(call));
    if (source && call === throwSite) components.push(used('source', source));
  }

  if (!throwSite) return { components, strength: 'none' };
  if (!throwSite.frame.inApp) return { components, strength: 'library' };
  const isNamed = !isMinified(throwSite.frame, throwSite.language) && candidates.some(({ name }) => name !== '');
  return { components, strength: source || isNamed ? 'own' : 'vague' };
}

function toCall(frame: Frame, platform: string): Call {
  const language = languageOf(frame, platform);
  const reasonToIgnore = isPlumbing(frame, language) ? 'added by the runtime or the compiler' : undefined;
  return { frame, language, name: '', text: '', reasonToIgnore };
}

/** A binary without symbols says so little that the system's frames around it are still needed. */
function isOwn({ frame, language, reasonToIgnore }: Call): boolean {
  return frame.inApp && !reasonToIgnore && (language !== 'native' || frame.function !== undefined);
}

function nameCalls(calls: Call[]): void {
  const paths = stablePaths(calls.map((call) => (isPlacedByFile(call) ? (call.frame.file ?? '') : '')));
  calls.forEach((call, index) => {
    const { frame, language } = call;
    call.name = functionName(frame, language, calls[index + 1]?.frame);
    const place = isPlacedByFile(call) ? (paths[index] ?? '') : placeWithoutFile(call);
    call.text = label(call.name, place);
    if (call.text === '') call.reasonToIgnore = 'has neither a name nor a place';
  });
}

/** A module's name is the same on every machine. A script has no such name, whatever its SDK says. */
function isPlacedByFile({ frame: { module, file }, language }: Call): boolean {
  if (language === 'native') return false;
  return !module || (file !== undefined && (language === 'javascript' || module === '__main__'));
}

/** Whether a native frame has a file depends on the debug symbols at hand, so its name stands alone. */
function placeWithoutFile({ frame, language, name }: Call): string {
  if (language !== 'native') return withoutGeneratedParts(frame.module ?? '');
  return name ? '' : binaryName(frame.package ?? frame.file ?? '');
}

/** Returns the frames that came more than once. */
function ignoreRepeats(calls: Call[]): Set<string> {
  const seen = new Set<string>();
  const repeated = new Set<string>();
  for (const call of calls) {
    if (call.reasonToIgnore) continue;
    if (seen.has(call.text)) {
      call.reasonToIgnore = 'repeats an earlier frame';
      repeated.add(call.text);
    }
    seen.add(call.text);
  }
  return repeated;
}

/** The stack runs out at any point of the cycle, or in anything that the cycle calls. */
function describeOverflow(calls: Call[], cycle: Set<string>): Stack {
  const members = [...cycle].sort().map((text) => used('frame', text, 'part of the endless recursion'));
  const others = calls.filter((call) => !cycle.has(call.text));
  for (const call of others) call.reasonToIgnore ??= 'outside the endless recursion';
  return { components: [...members, ...others.map(toComponent)], strength: 'own' };
}

function toComponent({ frame, text, reasonToIgnore }: Call): GroupingComponent {
  if (!reasonToIgnore) return used('frame', text);
  const place = frame.file ?? frame.module ?? frame.package ?? frame.address ?? '';
  return ignored('frame', text || label(frame.function ?? '', place) || '?', reasonToIgnore);
}

function label(name: string, place: string): string {
  return name && place ? `${name} (${place})` : name || place;
}
