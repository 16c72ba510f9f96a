import { auditLogRoutes } from './audit-log';
import { capabilityRoutes } from './capabilities';
import { invitationRoutes } from './invitations';
import { joiningRoutes } from './joining';
import { memberRoutes } from './members';
import { organizationRoutes } from './organizations';
import { usageRoutes } from './usage';

export const ORGANIZATION_ROUTES = [
  organizationRoutes,
  memberRoutes,
  invitationRoutes,
  joiningRoutes,
  usageRoutes,
  auditLogRoutes,
  capabilityRoutes,
];
