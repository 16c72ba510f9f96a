import { connect, type StreamInfo } from 'nats';
import { connectionOptions } from './connection';
import { STREAMS } from './streams';

export interface StreamState {
  name: string;
  /** Batches that are waiting or in hand. */
  messages: number;
  /** From 0 to 1. */
  fullness: number;
  oldestSeconds: number;
}

/** Changes nothing. A stream that no service has declared yet is left out. */
export async function inspectBus(url: string): Promise<{ version: string; streams: StreamState[] }> {
  const connection = await connect({ ...connectionOptions(url), reconnect: false });
  try {
    const streams: StreamState[] = [];
    for await (const info of (await connection.jetstreamManager()).streams.list()) {
      if (STREAMS.some(({ name }) => name === info.config.name)) streams.push(stateOf(info));
    }
    return { version: connection.info?.version ?? '', streams };
  } finally {
    await connection.close();
  }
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
