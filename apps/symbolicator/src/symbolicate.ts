import type { ErrorEvent, Frame, Unmapped } from '@errata/model';
import { applyPosition, isMappable, scriptOf, type OriginalPosition } from '@errata/sourcemaps';
import type { Catalogue, FindMap } from './catalogue';
import type { MapReader } from './map-reader';
import type { Position } from './worker-protocol';

/** Ten more lines on each of thousands of frames could make an event too large for the bus. */
const MAX_FRAMES_WITH_CONTEXT = 250;

type Finding = OriginalPosition | Unmapped;

/** Gives one project's events with every frame restored that can be, and a reason on each that cannot. */
export async function symbolicate(
  events: ErrorEvent[],
  findMap: FindMap,
  catalogue: Catalogue,
  maps: MapReader,
): Promise<ErrorEvent[]> {
  const { needs, findings } = sortFramesByMap(events, findMap);

  // One map at a time for the whole batch, so that a small cache still parses each only once.
  for (const [sha256, { frames, projectId }] of needs) {
    const results = await maps.lookUp(projectId, sha256, frames.map(positionOf));
    frames.forEach((frame, index) => findings.set(frame, results[index]));
    if (results.some(isUnavailable)) await catalogue.noteMissed(projectId, sha256);
  }

  return events.map((event) => restoreEvent(event, findings));
}

function sortFramesByMap(events: ErrorEvent[], findMap: FindMap) {
  const needs = new Map<string, { frames: Frame[]; projectId: number }>();
  const findings = new Map<Frame, Finding | undefined>();
  for (const event of events) {
    // Most of an event's frames are in one script.
    let last: { script: string; debugId?: string; found: ReturnType<FindMap> } | undefined;
    for (const frame of event.exceptions.flatMap(({ frames }) => frames).filter(isMappable)) {
      const [script, { debugId }] = [scriptOf(frame.raw ?? frame), frame];
      if (last?.script !== script || last.debugId !== debugId) last = { script, debugId, found: findMap(event, frame) };
      const { found } = last;
      if (typeof found !== 'string') {
        findings.set(frame, found);
        continue;
      }
      const need = needs.get(found) ?? { frames: [], projectId: event.projectId };
      need.frames.push(frame);
      needs.set(found, need);
    }
  }
  return { needs, findings };
}

function isUnavailable(finding: Finding | undefined): boolean {
  return finding !== undefined && 'reason' in finding && finding.reason === 'map_unavailable';
}

function positionOf(frame: Frame): Position {
  const { line = 1, column = 1 } = frame.raw ?? frame;
  return { line, column };
}

function restoreEvent(event: ErrorEvent, findings: Map<Frame, Finding | undefined>): ErrorEvent {
  const exceptions = event.exceptions.map((entry) => ({ ...entry, frames: restore(entry.frames, findings) }));
  const restored = exceptions.flatMap(({ frames }) => frames).filter(({ raw }) => raw);
  for (const frame of restored.slice(MAX_FRAMES_WITH_CONTEXT)) frame.preContext = frame.postContext = undefined;
  return { ...event, exceptions };
}

function restore(frames: Frame[], findings: Map<Frame, Finding | undefined>): Frame[] {
  const found = frames.map((frame) => findings.get(frame));
  return frames.map((frame, index) => {
    const [finding, caller] = [found[index], found[index + 1]];
    if (!finding) return frame;
    if ('reason' in finding) return frame.raw ? frame : { ...frame, unmapped: finding };
    return applyPosition(frame, finding, caller && 'token' in caller ? caller.token : undefined);
  });
}
