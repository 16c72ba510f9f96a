import type { Context, Scope } from '@errata/sdk-core';

/** A copy for a request or a job to change. */
export function forkScope(parent: Scope): Scope {
  return {
    ...parent,
    parent,
    tags: { ...parent.tags },
    contexts: { ...parent.contexts },
    breadcrumbs: [...parent.breadcrumbs],
    // Requests do not share this, since each may fail with the same cached rejection.
    reported: parent.parent ? parent.reported : new WeakMap(),
  };
}

/** Remembers where each error was first seen, so that it keeps its user and its span when it is caught further out. */
export class Origins {
  readonly #contexts = new WeakMap<object, Context>();

  of(thrown: unknown, reached: Context): Context {
    const first = this.#contexts.get(thrown as object);
    if (first && isWithin(first.scope, reached.scope)) return { ...first, scope: merge(first.scope, reached.scope) };
    if (Object(thrown) === thrown) this.#contexts.set(thrown as object, reached);
    return reached;
  }
}

function isWithin(inner: Scope | undefined, outer: Scope): boolean {
  return !!inner && (inner === outer || isWithin(inner.parent, outer));
}

/** The outer scope may have learnt more since the inner one was copied from it. */
function merge(inner: Scope, outer: Scope): Scope {
  const tags = { ...outer.tags, ...inner.tags };
  return { ...inner, user: inner.user ?? outer.user, tags, contexts: { ...outer.contexts, ...inner.contexts } };
}
