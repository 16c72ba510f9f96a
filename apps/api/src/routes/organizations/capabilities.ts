import { Type } from 'typebox';
import { CAPABILITIES, type Capability } from '@errata/capabilities';
import { organizationsOf } from '../../access/guard';
import type { Api, Deps } from '../../http/api';
import { found } from '../../http/problem';

const Resolved = Type.Unsafe<Record<Capability, boolean>>(
  Type.Object(
    Object.fromEntries(
      Object.entries(CAPABILITIES).map(([name, description]) => [name, Type.Boolean({ description })]),
    ),
  ),
);

export function capabilityRoutes(api: Api, { db, capabilities }: Deps): void {
  api.get(
    '/api/capabilities',
    {
      config: { access: 'read' },
      schema: {
        summary: 'What an organisation may use',
        querystring: Type.Object({
          org: Type.Optional(Type.String({ description: 'A slug; defaults to your oldest organisation' })),
        }),
        response: { 200: Type.Object({ org: Type.String(), capabilities: Resolved }) },
      },
    },
    async (request) => {
      const where = { slug: request.query.org?.toLowerCase(), ...organizationsOf(request) };
      const { id, slug } = found(
        await db.prisma.organization.findFirst({ where, orderBy: { id: 'asc' } }),
        'organisation',
      );
      return { org: slug, capabilities: await capabilities.list(id) };
    },
  );
}
