import type { IssueEvent } from '../api';

const LONGEST_WRITTEN_LINE = 130;
const SHOWN_WITHOUT_OWN_FRAMES = 5;

export type Exception = IssueEvent['exceptions'][number];
export type Frame = Exception['frames'][number];

export interface FrameRun {
  /** The position of its first frame in the stack. */
  start: number;
  frames: Frame[];
  isFolded: boolean;
}

/** Neighbouring library frames fold into one row. A stack of nothing else still shows its top. */
export function foldLibraryFrames(frames: Frame[]): FrameRun[] {
  const hasOwn = frames.some(({ inApp }) => inApp);
  const runs: FrameRun[] = [];
  for (const [index, frame] of frames.entries()) {
    const isFolded = hasOwn ? !frame.inApp : index >= SHOWN_WITHOUT_OWN_FRAMES;
    const last = runs.at(-1);
    if (last?.isFolded === isFolded) last.frames.push(frame);
    else runs.push({ start: index, frames: [frame], isFolded });
  }
  return runs;
}

/** The frame that is open from the start: the application's nearest to the throw that has more than a name to show. */
export function leadingIndex(frames: Frame[]): number {
  const index = frames.findIndex(
    ({ inApp, contextLine, vars, unmapped }) => inApp && (contextLine ?? vars ?? unmapped),
  );
  return Math.max(0, index);
}

/** As the SDK sent it. It keeps its place among the folds, so that switching moves nothing. */
export function minified(frame: Frame): Frame {
  return frame.raw ? { ...frame.raw, inApp: frame.inApp, vars: frame.vars } : frame;
}

/** Code that was never built has no map either, and needs no warning about that. */
export function missesItsMap({ unmapped, inApp, contextLine, column }: Frame): boolean {
  if (!unmapped || !inApp) return false;
  const isReadable = contextLine !== null && Math.max(contextLine.length, column ?? 0) < LONGEST_WRITTEN_LINE;
  return !isReadable || !['no_release', 'nothing_uploaded'].includes(unmapped.reason);
}

/** On the JVM a frame's module is its class, without which `<init>` or `run` says little. */
export function functionOf({ function: name, module }: Frame, platform: string): string {
  const owner = platform === 'java' ? module?.split('.').at(-1) : undefined;
  return [owner, name ?? '(anonymous)'].filter(Boolean).join('.');
}

export function placeOf({ file, module, package: binary, address, line, column }: Frame): string {
  const name = file ?? module ?? binary ?? address ?? '';
  return name && line ? [name, line, column].filter(Boolean).join(':') : name;
}

export function languageOf({ file }: Frame, platform: string): string {
  return /\.(\w+)(?:$|[?#])/.exec(file ?? '')?.[1]?.replace(/^[cm]([jt]s)$/, '$1') ?? platform;
}
