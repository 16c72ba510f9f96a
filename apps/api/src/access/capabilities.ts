import { CAPABILITIES, type Capabilities, type Capability } from '@errata/capabilities';
import { Problem } from '../http/problem';

/** Answers 403, naming the capability, unless the organisation has it. `why` says what ran into it. */
export async function requireCapability(
  capabilities: Capabilities,
  organizationId: number,
  capability: Capability,
  why = `${CAPABILITIES[capability]} is not available.`,
): Promise<void> {
  if (await capabilities.has(organizationId, capability)) return;
  throw new Problem(403, `${why} The organisation lacks the capability "${capability}".`, { capability });
}
