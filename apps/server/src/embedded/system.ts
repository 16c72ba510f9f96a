import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';

/** A process id is reused, but not together with its start time. */
export interface ProcessRecord {
  pid: number;
  started?: string;
}

export function recordOf(pid: number): ProcessRecord {
  return { pid, started: startTimeOf(pid) };
}

export function isRunning({ pid, started }: ProcessRecord): boolean {
  return started !== undefined && startTimeOf(pid) === started;
}

export function readProcessRecord(file: string): ProcessRecord | undefined {
  try {
    const record = JSON.parse(fs.readFileSync(file, 'utf8')) as ProcessRecord;
    return Number.isInteger(record.pid) ? record : undefined;
  } catch {
    return undefined;
  }
}

/** Nothing for a process that has ended, even if nobody has collected it, as happens in containers. */
function startTimeOf(pid: number): string | undefined {
  if (process.platform !== 'linux') {
    const { stdout } = spawnSync('ps', ['-o', 'state=,lstart=', '-p', String(pid)], {
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C', TZ: 'UTC' },
    });
    return /^[^Z\s]\S*\s+(.+)/.exec(stdout.trim())?.[1];
  }
  try {
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    const [state, ...fields] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = fs.readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return state === 'Z' ? undefined : `${boot} ${fields[18]}`;
  } catch {
    return undefined;
  }
}

export async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Sends a line to a loopback port, and gives the first answer, or nothing if there is none. */
export async function probe(port: number, line: string): Promise<string> {
  const socket = net.connect(port, '127.0.0.1');
  try {
    socket.write(line);
    return String(await once(socket, 'data', { signal: AbortSignal.timeout(1000) }));
  } catch {
    return '';
  } finally {
    socket.destroy();
  }
}
