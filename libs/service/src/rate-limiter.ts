import type { Redis } from 'ioredis';

/** A slower Redis is treated as absent: a limit is not worth a delayed event. */
const REDIS_TIMEOUT_MS = 250;
const PAUSE_AFTER_FAILURE_MS = 1000;
const ADD = `
  local total = redis.call('INCRBY', KEYS[1], ARGV[1])
  if total == tonumber(ARGV[1]) then redis.call('EXPIRE', KEYS[1], ARGV[2]) end
  return total`;

export interface RateDecision {
  allowed: boolean;
  limit: number;
  remaining: number;
  /** Whole seconds until the count starts again. */
  resetSeconds: number;
}

interface Round {
  count: number;
  /** The shared count before this round's, or nothing if Redis did not answer. */
  before: Promise<number | undefined>;
}

/** Fixed windows, counted across replicas in Redis, or by this replica alone while Redis is away. */
export class RateLimiter {
  private window = 0;
  private readonly local = new Map<string, number>();
  private readonly rounds = new Map<string, Round>();
  private pausedUntil = 0;

  constructor(
    private readonly redis: Redis,
    private readonly name: string,
    private readonly windowSeconds: number,
  ) {}

  async take(subject: string, count: number, limit: number): Promise<RateDecision> {
    const seconds = Date.now() / 1000;
    const window = Math.floor(seconds / this.windowSeconds);
    if (window !== this.window) this.local.clear();
    this.window = window;

    const localTotal = (this.local.get(subject) ?? 0) + count;
    this.local.set(subject, localTotal);
    const sharedTotal =
      localTotal > limit ? undefined : await this.addShared(`errata:rate:${this.name}:${subject}:${window}`, count);
    const total = sharedTotal ?? localTotal;
    const resetSeconds = Math.max(1, Math.ceil((window + 1) * this.windowSeconds - seconds));
    return { allowed: total <= limit, limit, remaining: Math.max(0, limit - total), resetSeconds };
  }

  /** Callers within one turn of the event loop share one command. */
  private async addShared(key: string, count: number): Promise<number | undefined> {
    if (this.redis.status !== 'ready' || Date.now() < this.pausedUntil) return undefined;
    let round = this.rounds.get(key);
    if (!round) {
      round = { count: 0, before: new Promise((resolve) => setImmediate(() => resolve(this.send(key)))) };
      this.rounds.set(key, round);
    }
    const position = (round.count += count);
    const before = await round.before;
    return before === undefined ? undefined : before + position;
  }

  private async send(key: string): Promise<number | undefined> {
    const count = this.rounds.get(key)?.count ?? 0;
    this.rounds.delete(key);
    let timer: NodeJS.Timeout | undefined;
    try {
      const timeout = new Promise((_, reject) => (timer = setTimeout(reject, REDIS_TIMEOUT_MS)));
      return (
        Number(await Promise.race([this.redis.eval(ADD, 1, key, count, this.windowSeconds + 60), timeout])) - count
      );
    } catch {
      this.pausedUntil = Date.now() + PAUSE_AFTER_FAILURE_MS;
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }
}
