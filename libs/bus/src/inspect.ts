import {
  JetStreamApiCodes,
  JetStreamApiError,
  jetstreamManager,
  type JetStreamManager,
  type StreamInfo,
} from '@nats-io/jetstream';
import { openConnection, type BusAddress } from './connection';
import { installationOf } from './marks';
import { decodeMessage, parseItem } from './message';
import { STREAMS } from './streams';

export interface StreamState {
  name: string;
  /** Batches that are waiting or in hand. */
  messages: number;
  /** From 0 to 1. */
  fullness: number;
  oldestSeconds: number;
}

export interface InspectedStream extends StreamState {
  /** Absent if the stream is unmarked. */
  installationId?: string;
  /** 0 if nothing was ever published to it. */
  lastSequence: number;
  /** The first project that its oldest waiting message names. */
  oldestProjectId?: number;
}

/** Changes nothing. A stream that no service has declared yet is left out. */
export async function inspectBus(address: BusAddress): Promise<{ version: string; streams: InspectedStream[] }> {
  const connection = await openConnection(address, { reconnect: false });
  try {
    const manager = await jetstreamManager(connection);
    const streams = [...(await readStreams(manager)).values()].map(async (info) => ({
      ...stateOf(info),
      installationId: installationOf(info),
      lastSequence: info.state.last_seq,
      oldestProjectId: await oldestProjectOf(manager, info),
    }));
    return { version: connection.info?.version ?? '', streams: await Promise.all(streams) };
  } finally {
    await connection.close();
  }
}

/** Those that exist, by name. */
export async function readStreams({ streams }: JetStreamManager): Promise<Map<string, StreamInfo>> {
  const unlessMissing = (error: unknown): [] => {
    if (error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound) return [];
    throw error;
  };
  const infos = await Promise.all(STREAMS.map(({ name }) => streams.info(name).catch(unlessMissing)));
  return new Map(infos.flat().map((info) => [info.config.name, info]));
}

export function stateOf({ config, state }: StreamInfo): StreamState {
  const age = state.messages === 0 ? 0 : Date.now() - Date.parse(state.first_ts);
  return {
    name: config.name,
    messages: state.messages,
    fullness: state.bytes / config.max_bytes,
    oldestSeconds: Math.max(0, Math.round(age / 1000)),
  };
}

async function oldestProjectOf(manager: JetStreamManager, { config, state }: StreamInfo): Promise<number | undefined> {
  if (state.messages === 0) return undefined;
  // It is gone if a consumer has just finished it.
  const message = await manager.streams.getMessage(config.name, { seq: state.first_seq });
  if (!message) return undefined;
  try {
    const [line = ''] = decodeMessage({ data: message.data, headers: message.header });
    const item = parseItem<{ projectId?: number; counts?: { projectId?: number }[] }>(line);
    return item?.projectId ?? item?.counts?.[0]?.projectId;
  } catch {
    return undefined;
  }
}
