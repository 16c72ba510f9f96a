type Method = (...args: never[]) => unknown;

/** Puts `around` in a method's place until `closed`. If others have wrapped it since, it then only passes calls on. */
export function intercept<Name extends string, Target extends Record<Name, Method>>(
  target: Target,
  name: Name,
  around: (proceed: () => unknown, args: unknown[], self: Target) => unknown,
  closed?: AbortSignal,
): void {
  const original = target[name];
  // A proxy keeps the method's name, length and properties.
  const proxy = (target[name] = new Proxy(original, {
    apply(method, self: Target, args) {
      const proceed = (): unknown => Reflect.apply(method, self, args);
      return closed?.aborted ? proceed() : around(proceed, args, self);
    },
  }));
  closed?.addEventListener('abort', () => target[name] === proxy && (target[name] = original));
}
