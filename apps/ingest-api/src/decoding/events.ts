import type { ErrorEvent } from '@errata/model';
import type { ErrorClue } from '@errata/protocols';
import { scrubEvent, type Scrubber } from '@errata/scrub';
import { wantsSourceMap } from '@errata/sourcemaps';
import { BATCH_BYTES } from './batches';
import type { PreparedEvent, PreparedEvents } from './job';
import type { Packer } from './parcels';

/** The events of a parcel are published in one turn of the main thread. */
const PARCEL_EVENTS = 250;

interface Means {
  scrubber: Scrubber;
  packer: Packer;
  checkpoint: () => void;
  hasSourceMaps: boolean;
}

/** It uses the events up. */
export function prepareEvents(events: ErrorEvent[], means: Means, clues?: Map<ErrorEvent, ErrorClue>): PreparedEvents {
  const parcels: PreparedEvents['parcels'] = [];
  let open: PreparedEvent[] = [];
  let bytes = 0;
  const firstId = events[0]?.eventId;
  for (const [index, event] of events.entries()) {
    if (index > 0) means.checkpoint();
    scrubEvent(event, means.scrubber);
    const { eventId } = event;
    const json = JSON.stringify(Object.assign(event, { eventId: undefined }));
    const wantsMap = means.hasSourceMaps && wantsSourceMap(event);
    open.push({ eventId, wantsSourceMap: wantsMap, clue: clues?.get(event), json });
    bytes += json.length;
    if (bytes < BATCH_BYTES && open.length < PARCEL_EVENTS && index < events.length - 1) continue;
    parcels.push(means.packer.pack(open, bytes));
    open = [];
    bytes = 0;
  }
  return { count: events.length, firstId, parcels };
}
