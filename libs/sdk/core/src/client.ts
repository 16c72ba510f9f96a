import { clean } from './clean';
import { now } from './clock';
import type { Settings } from './options';
import type { Context } from './scope';
import type { Scrubber } from './scrubber';
import type { Transport } from './transport';
import type { Breadcrumb, Signal } from './wire';

const MAX_EVENT = 512 << 10;
const MAX_LOG_OR_SPAN = 128 << 10;
export const FLUSH_TIMEOUT_MS = 2000;

/** Holds the client of the latest `init`, open or closed. */
export let slot: { client?: Client } = {};

/** Lets several copies of this module find the same client. */
export function useSlot(shared: typeof slot): void {
  slot = shared;
}

export function activeClient(): Client | undefined {
  return slot.client?.closing ? undefined : slot.client;
}

/** Does nothing before `init` and after `close`, and never throws. */
export function withClient<Result>(work: (client: Client) => Result): Result | undefined {
  const client = activeClient();
  return client?.guard(() => work(client));
}

/** The state between an `init` and its `close`. This much serves a page; a server adds to it. */
export class Client {
  readonly root: Context = { scope: { tags: {}, contexts: {}, breadcrumbs: [], reported: new WeakMap() } };
  readonly #hooks = new AbortController();
  /** Ends every hook into the runtime. */
  readonly closed = this.#hooks.signal;
  closing?: Promise<boolean>;
  afterSubmit?: () => void;
  #current = this.root;

  constructor(
    readonly settings: Settings,
    readonly transport: Transport,
    readonly scrubber: Scrubber,
  ) {}

  /** Keeps a fault of the SDK, or of a value that it was given, away from the application. */
  guard<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.settings.say(error);
    }
  }

  here(): Context {
    return this.#current;
  }

  /** A browser cannot follow an `await`, so there the context lasts only until the first. */
  run<Result>(context: Context, work: () => Result): Result {
    const outer = this.#current;
    this.#current = context;
    try {
      return work();
    } finally {
      this.#current = outer;
    }
  }

  /** The context that an error belongs to, given one that it has reached. */
  originOf(_thrown: unknown, reached: Context): Context {
    return reached;
  }

  noteBreadcrumb(breadcrumb: Breadcrumb, { breadcrumbs } = this.here().scope): void {
    breadcrumbs.push(clean({ time: now(), ...breadcrumb }, this.scrubber));
    if (breadcrumbs.length > this.settings.maxBreadcrumbs) breadcrumbs.shift();
  }

  /** Takes an entry that is clean already. */
  submit(signal: Signal, entry: object): void {
    const limit = signal === 'events' ? MAX_EVENT : MAX_LOG_OR_SPAN;
    let json = JSON.stringify(entry);
    if (json.length > limit) {
      const mark = { 'errata.trimmed': true };
      const trimmed = signal === 'events' ? { extra: mark, contexts: {}, breadcrumbs: [] } : { attributes: mark };
      json = JSON.stringify({ ...entry, ...trimmed });
    }
    if (json.length > limit) this.transport.lose(signal, 'too_large');
    else this.transport.addEntry(signal, json);
    this.afterSubmit?.();
  }

  flush(timeout = FLUSH_TIMEOUT_MS): Promise<boolean> {
    return this.closing ?? this.transport.flush(timeout);
  }

  close(timeout?: number): Promise<boolean> {
    this.#hooks.abort();
    return (this.closing ??= this.flush(timeout).finally(() => this.transport.stop()));
  }
}
