import { command, readCount } from '../command';
import { describeFrame, readEvent } from '../events';
import { connectToProject, PROJECT_OPTION } from '../server';
import { collectMaps } from '../sourcemaps/collect';
import { explainEvent } from '../sourcemaps/explain';
import { injectFolder } from '../sourcemaps/inject';
import { uploadMaps } from '../sourcemaps/upload';
import type { Output } from '../terminal/output';
import { count } from '../terminal/text';

const inject = command({
  name: 'sourcemaps inject',
  args: ['DIR'],
  summary: 'Give each built script and its map a debug ID',
  async run({ args: [folder = ''], out }) {
    const results = await injectFolder(folder);
    const having = tally(results);
    out.result(results, () => {
      const [before, unmapped] = [having('unchanged'), having('no_map')];
      const rest = [before && `${before} had one already`, unmapped && `${unmapped} without a source map`];
      out.line(`${[`Gave ${count(having('injected'), 'script')} a debug ID`, ...rest].filter(Boolean).join('; ')}.`);
    });
    reportFailures(out, results);
    if (having('no_map') === results.length)
      throw new Error(`No script in ${folder} has a source map. Turn source maps on in your build.`);
  },
});

const upload = command({
  name: 'sourcemaps upload',
  args: ['PATH...'],
  summary: 'Upload the source maps among these files and folders',
  options: {
    ...PROJECT_OPTION,
    release: { value: 'VERSION', short: 'r', help: 'As the SDK reports it; needed for maps without a debug ID' },
    dist: { value: 'NAME', help: 'As the SDK reports it, if it does' },
    'url-prefix': { value: 'PREFIX', help: 'What stands before the names of the files when they run (default ~/)' },
    concurrency: { value: 'N', help: 'Uploads at once (default 4)' },
  },
  async run({ args, options, out }) {
    const concurrency = readCount('--concurrency', options.concurrency ?? '4', 32);
    const maps = await collectMaps(args, options['url-prefix'] ?? '~/');
    if (maps.length === 0) throw new Error(`There is no source map in ${args.join(', ')}.`);
    const results = await uploadMaps(await connectToProject(options), maps, { ...options, concurrency });
    const having = tally(results);
    out.result(results, () => {
      const skipped = having('skipped') > 0 ? `; the server already had ${having('skipped')}` : '';
      out.line(`Uploaded ${count(having('uploaded'), 'source map')}${skipped}.`);
    });
    reportFailures(out, results);
  },
});

const explain = command({
  name: 'sourcemaps explain',
  args: ['EVENT_ID'],
  summary: "Say why an event's frames are or are not mapped",
  options: PROJECT_OPTION,
  async run({ args: [eventId = ''], options, out }) {
    const event = await readEvent(await connectToProject(options), eventId);
    const frames = explainEvent(event);
    const { release, dist = null } = event;
    out.result({ eventId: event.eventId, release, dist, frames }, () => {
      out.details({ Event: event.title, Release: release ?? 'none', Dist: dist });
      out.line();
      const said = new Set<string>();
      for (const { sent, original, explanation } of frames) {
        out.line(`${original ? 'mapped  ' : 'unmapped'}  ${describeFrame(sent)}`, original ? 'green' : 'red');
        if (original) out.line(`          is ${describeFrame(original)}`);
        // The frames of one script share their reason.
        else if (!said.has(explanation.join())) explanation.forEach((text) => out.line(`          ${text}`));
        said.add(explanation.join());
      }
      if (frames.length === 0) out.line('The event has no JavaScript frame that a source map could apply to.');
    });
  },
});

export const SOURCE_MAP_COMMANDS = [inject, upload, explain];

function tally<Status>(results: { status: Status }[]): (wanted: Status) => number {
  return (wanted) => results.filter(({ status }) => status === wanted).length;
}

function reportFailures(out: Output, results: { file: string; problem?: string }[]): void {
  const failures = results.filter(({ problem }) => problem);
  for (const { file, problem } of failures) out.note(`${file}: ${problem}`);
  if (failures.length > 0) throw new Error(`${failures.length} of ${count(results.length, 'file')} failed.`);
}
