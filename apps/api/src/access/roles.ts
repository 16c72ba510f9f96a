import type { FastifyContextConfig } from 'fastify';
import type { Role } from '@errata/db';
import { Problem } from '../http/problem';
import { Choice } from '../http/schemas';

/** Each may do all that those before it may. */
const ROLES = ['viewer', 'member', 'admin', 'owner'] as const satisfies Role[];

export const RoleName = Choice(ROLES);

export function isAtLeast(role: Role, least: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(least);
}

export function requireRole(role: Role, least: Role): void {
  if (!isAtLeast(role, least)) throw new Problem(403, `This needs the role "${least}", and yours is "${role}".`);
}

/** A search may be a POST, and declares `read`. */
export function changesSomething(method: string, { access }: FastifyContextConfig): boolean {
  return access !== 'read' && method !== 'GET' && method !== 'HEAD';
}

export function leastRoleFor(method: string, config: FastifyContextConfig): Role {
  return config.role ?? (config.access === 'write' || changesSomething(method, config) ? 'member' : 'viewer');
}
