// The router's own format is JSON, which would turn a search for 404, or an id such as 12e45, into a number.

export function parseSearch(search: string): Record<string, string> {
  return Object.fromEntries(new URLSearchParams(search));
}

export function stringifySearch(values: Record<string, string | undefined>): string {
  const given = Object.entries(values).flatMap(([name, value]) => (value ? [[name, value]] : []));
  return given.length > 0 ? `?${new URLSearchParams(given)}` : '';
}

export function text(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** Reads the named parameters of a page. */
export function texts<const Name extends string>(
  ...names: Name[]
): (search: Record<string, unknown>) => Partial<Record<Name, string>> {
  return (search) => Object.fromEntries(names.map((name) => [name, text(search[name])])) as Record<Name, string>;
}

/** The key that a parameter names, if `options` has it. */
export function keyOf<Key extends string>(options: Record<Key, unknown>, value: unknown): Key | undefined {
  return oneOf(Object.keys(options) as Key[], value);
}

export function oneOf<const Choice extends string>(choices: readonly Choice[], value: unknown): Choice | undefined {
  return choices.find((choice) => choice === value);
}
