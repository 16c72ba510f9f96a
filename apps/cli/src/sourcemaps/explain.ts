import type { Event, Frame } from '../events';

type Location = Pick<Frame, 'file' | 'function' | 'line' | 'column'>;
type Unmapped = NonNullable<Frame['unmapped']>;

export interface ExplainedFrame {
  sent: Location;
  original: Location | null;
  debugId: string | null;
  reason: Unmapped['reason'] | null;
  /** What is wrong, and then what to do about it. */
  explanation: string[];
}

/** The frames that a source map has restored, or could. */
export function explainEvent(event: Event): ExplainedFrame[] {
  return event.exceptions
    .flatMap(({ frames }) => frames)
    .filter(({ raw, unmapped }) => raw ?? unmapped)
    .map((frame) => ({
      sent: locationOf(frame.raw ?? frame, (frame.raw ?? frame).absPath),
      original: frame.raw ? locationOf(frame) : null,
      debugId: dashed(frame.debugId) ?? null,
      reason: frame.unmapped?.reason ?? null,
      explanation: frame.unmapped ? explain(frame.unmapped, event, frame) : [],
    }));
}

function locationOf({ file, function: name, line, column }: Location, absPath?: string): Location {
  return { file: absPath ?? file, function: name, line, column };
}

function dashed(debugId: string | undefined): string | undefined {
  return debugId?.replace(/^(\w{8})(\w{4})(\w{4})(\w{4})/, '$1-$2-$3-$4-');
}

function explain({ reason, problem, nearest = [] }: Unmapped, { release, dist }: Event, { debugId }: Frame): string[] {
  const build = `release ${release}${dist ? `, dist ${dist}` : ''}`;
  switch (reason) {
    case 'no_release':
      return [
        'The event has no release and the script no debug ID, so nothing says which build ran.',
        'Run "errata sourcemaps inject" on the build before it ships, or set the release in the SDK.',
      ];
    case 'nothing_uploaded':
      return [
        `No source map has been uploaded for ${debugId ? `debug ID ${dashed(debugId)}` : build}.`,
        `Upload that build with "errata sourcemaps upload DIR${debugId ? '' : ` --release ${release}`}".`,
      ];
    case 'no_such_path':
      return [
        `No single source map of ${build} fits this path.${nearest.length > 0 ? ' The nearest names are:' : ''}`,
        ...nearest.map((name) => `  ${name}`),
        'One path must end with the other, and the dist must be equal; see --url-prefix and --dist.',
      ];
    case 'invalid_map':
      return [`Its source map is invalid${problem ? `: ${problem}` : ''}.`, 'Upload a valid one in its place.'];
    case 'map_unavailable':
      return [
        'Its source map is registered, but the server could not read it from its blob store.',
        'The event is repaired once it can. If the content was lost, upload it again.',
      ];
    case 'position_not_covered':
      return [
        'Its source map has nothing for this line and column.',
        'The map is probably of another build, or the script was changed after it was built.',
      ];
  }
}
