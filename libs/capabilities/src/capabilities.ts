import { CAPABILITY_NAMES, type Capability } from './registry';

/** What an operator's module exports by default. It is asked at every check, so any cache is its own. */
export interface CapabilityResolver {
  has(organizationId: number, name: Capability): boolean | Promise<boolean>;
}

export class Capabilities {
  constructor(private readonly resolver: CapabilityResolver) {}

  async has(organizationId: number, name: Capability): Promise<boolean> {
    return (await this.resolver.has(organizationId, name)) === true;
  }

  async list(organizationId: number): Promise<Record<Capability, boolean>> {
    const entries = await Promise.all(
      CAPABILITY_NAMES.map(async (name) => [name, await this.has(organizationId, name)]),
    );
    return Object.fromEntries(entries) as Record<Capability, boolean>;
  }
}
