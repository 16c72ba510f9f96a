import type { FastifyReply } from 'fastify';
import { beaconKey, countSkipped, decodeJsonLines, decodeSdkLogs, readOrigin, type Entries } from '@errata/protocols';
import { arrivalOf, type Door, type IngestRequest, type Route } from './door';
import type { LogIntake } from './log-intake';
import { authenticateLogs, logKey } from './log-keys';
import { Refusal } from './refusal';

/** One reply for all: LogTide's fields, then those of Logwell and TraceHub. */
interface Receipt {
  received: number;
  timestamp: string;
  accepted: number;
  rejected?: number;
  errors?: string[];
}

export function jsonLogRoutes(door: Door, intake: LogIntake): void {
  const common: Omit<Route, 'handle'> = {
    key: logKey,
    signal: 'logs',
    refusalBody: ({ code, message }) => ({ detail: message, error: code, message }),
  };
  door.post('/api/v1/ingest', { ...common, takesBeacons: true, handle: takeLogTideOrTraceHub });
  // Some of LogTide's SDKs put the path of their DSN in front.
  door.post('/:prefix/api/v1/ingest', { ...common, takesBeacons: true, handle: takeLogTideOrTraceHub });
  door.post('/v1/ingest', { ...common, handle: takeLogwell });
  door.post('/api/v1/ingest/lines', { ...common, handle: takeLines });
  door.post('/api/v1/ingest/single', { ...common, handle: takeLines });

  async function takeLogTideOrTraceHub(request: IngestRequest, reply: FastifyReply): Promise<Receipt> {
    const project = await authenticateLogs(door, request, logKey(request) || (request.body && beaconKey(request.body)));
    const entries = decodeSdkLogs(await door.body(request), arrivalOf(request, project));
    try {
      reply.headers(await intake(project, entries));
    } catch (error) {
      if (!(entries.isBareArray && error instanceof Refusal && error.status === 429)) throw error;
      // TraceHub's client gives up on a 429, but tries a 503 again.
      throw new Refusal(503, error.code, error.message, error.headers);
    }
    return receiptFor(entries);
  }

  async function takeLogwell(request: IngestRequest, reply: FastifyReply): Promise<Receipt> {
    const project = await authenticateLogs(door, request);
    const entries = decodeSdkLogs(await door.body(request), arrivalOf(request, project));
    reply.headers(await intake(project, entries));
    return receiptFor(entries);
  }

  async function takeLines(request: IngestRequest, reply: FastifyReply): Promise<Receipt> {
    const project = await authenticateLogs(door, request);
    const origin = readOrigin(request.query, project.slug);
    const entries = decodeJsonLines(await door.body(request), { ...arrivalOf(request, project), origin });
    reply.headers(await intake(project, entries));
    return receiptFor(entries);
  }
}

/** Logs that sampling dropped count as accepted, since the client has nothing to put right. */
function receiptFor(entries: Entries): Receipt {
  const accepted = entries.logs.length;
  const receipt = { received: accepted, timestamp: new Date().toISOString(), accepted };
  const rejected = countSkipped(entries);
  if (rejected === 0) return receipt;
  return { ...receipt, rejected, errors: ['Entries that are empty, or are not JSON objects, were skipped.'] };
}
