import type { Organization } from '../api';

export type Role = Organization['role'];

/** Each may do all that those before it may. */
export const ROLES: Record<Role, string> = {
  viewer: 'reads everything, and changes nothing',
  member: 'also triages, and manages alerts, releases and grouping',
  admin: 'also manages projects, keys and members',
  owner: 'also sets quotas, and can delete the organisation',
};

const ORDER = Object.keys(ROLES) as Role[];

export function isAtLeast(role: Role, least: Role): boolean {
  return ORDER.indexOf(role) >= ORDER.indexOf(least);
}

/** Nobody can give more than they have. */
export function rolesUpTo(own: Role): Role[] {
  return ORDER.filter((role) => isAtLeast(own, role));
}
