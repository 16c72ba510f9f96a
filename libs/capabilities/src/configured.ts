import { parse } from 'yaml';
import type { CapabilityResolver } from './capabilities';
import { CAPABILITY_NAMES, type Capability } from './registry';

type Switches = Partial<Record<Capability, boolean>>;

/** Everything is on, unless `defaults` or an organisation's own entry says otherwise. */
export function resolverFromYaml(yaml: string): CapabilityResolver {
  const { defaults, organizations, ...unknown } = mapping(parse(yaml), 'the document');
  const [stray] = Object.keys(unknown);
  if (stray) throw new Error(`"${stray}" is neither "defaults" nor "organizations"`);

  const common = switches(defaults, 'defaults');
  const overrides = new Map<number, Switches>();
  for (const [id, value] of Object.entries(mapping(organizations, 'organizations'))) {
    // Whoever creates an organisation chooses its slug, and so could choose its overrides.
    if (!/^[1-9]\d*$/.test(id)) throw new Error(`organisations are named by their numeric id, not as "${id}"`);
    overrides.set(Number(id), switches(value, `organisation ${id}`));
  }
  return { has: (organizationId, name) => overrides.get(organizationId)?.[name] ?? common[name] ?? true };
}

function switches(value: unknown, where: string): Switches {
  const entries = mapping(value, where);
  for (const [name, isOn] of Object.entries(entries)) {
    if (!CAPABILITY_NAMES.includes(name as Capability))
      throw new Error(`"${name}" in ${where} is not one of ${CAPABILITY_NAMES.join(', ')}`);
    if (typeof isOn !== 'boolean') throw new Error(`"${name}" in ${where} must be true or false`);
  }
  return entries;
}

function mapping(value: unknown, where: string): Record<string, unknown> {
  if (value == null) return {};
  if (typeof value !== 'object' || Array.isArray(value)) throw new Error(`${where} must be a mapping`);
  return value as Record<string, unknown>;
}
