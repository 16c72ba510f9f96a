import { randomBytes } from 'node:crypto';
import { Type, type Static } from 'typebox';
import type { Destination as DestinationRow } from '@errata/db';
import type { DestinationTarget } from '@errata/model';
import { isPrivateAddress } from '@errata/service';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { pageById, PageQuery } from '../../http/paging';
import { found, Problem } from '../../http/problem';
import { Choice, Id, Name, NoContent, ProjectParams } from '../../http/schemas';

const Kind = Choice(['slack', 'webhook', 'email']);
const Recipients = Type.Array(Type.String({ maxLength: 254, pattern: '^[^\\s@<>,;"]+@[^\\s@<>,;"]+$' }), {
  minItems: 1,
  maxItems: 50,
});

const DestinationInput = Type.Object({
  name: Name,
  type: Kind,
  url: Type.Optional(Type.String({ maxLength: 2000, description: 'For Slack and webhooks. It is never shown again' })),
  to: Type.Optional(Recipients),
});
const Destination = Type.Object({
  id: Id,
  name: Type.String(),
  type: Kind,
  host: Type.Optional(Type.String()),
  to: Type.Optional(Recipients),
});
const Secret = Type.Optional(Type.String({ description: "The key of a webhook's signatures, shown this once" }));

export function destinationRoutes(api: Api, { db, settings }: Deps): void {
  api.post(
    `${PROJECT}/destinations`,
    {
      config: { access: 'write' },
      schema: {
        summary: 'Create a destination for alerts',
        params: ProjectParams,
        body: DestinationInput,
        response: { 201: Type.Object({ ...Destination.properties, secret: Secret }) },
      },
    },
    async ({ project, body }, reply) => {
      const target = targetOf(body, settings.allowPrivateDestinations);
      const destination = await db.prisma.destination.create({
        data: { projectId: project.id, name: body.name, target },
      });
      return reply
        .code(201)
        .send({ ...present(destination), secret: target.type === 'webhook' ? target.secret : undefined });
    },
  );

  api.get(
    `${PROJECT}/destinations`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'List destinations',
        params: ProjectParams,
        querystring: PageQuery,
        response: { 200: Type.Array(Destination) },
      },
    },
    async ({ project, query }, reply) => {
      const destinations = await pageById(reply, query, { projectId: project.id }, (args) =>
        db.prisma.destination.findMany(args),
      );
      return destinations.map(present);
    },
  );

  api.delete(
    `${PROJECT}/destinations/:destinationId`,
    {
      config: { access: 'write' },
      schema: {
        summary: 'Delete a destination',
        params: Type.Object({ projectId: Id, destinationId: Id }),
        response: { 204: NoContent },
      },
    },
    async ({ project, params: { destinationId: id } }, reply) => {
      const [{ count }] = await db.prisma.$transaction([
        db.prisma.destination.deleteMany({ where: { id, projectId: project.id } }),
        db.prisma
          .$executeRaw`UPDATE alert_rules SET destination_ids = array_remove(destination_ids, ${id}::int) WHERE project_id = ${project.id}`,
      ]);
      found(count || null, 'destination');
      return reply.code(204).send(null);
    },
  );
}

/** Says so early if the address is plainly private. The alerter checks again, after DNS, on every delivery. */
function targetOf({ type, url, to }: Static<typeof DestinationInput>, allowPrivate: boolean): DestinationTarget {
  if (type === 'email') {
    if (!to) throw new Problem(400, 'An email destination needs "to", a list of addresses.');
    return { type, to };
  }
  if (!url || !/^https?:\/\//i.test(url) || !URL.canParse(url))
    throw new Problem(400, `A ${type} destination needs an http or https "url".`);
  const { hostname } = new URL(url);
  if (!allowPrivate && (isPrivateAddress(hostname) || /(?:^|\.)localhost\.?$/.test(hostname))) {
    throw new Problem(
      400,
      `${hostname} is a private address; the operator can allow those with ERRATA_ALLOW_PRIVATE_DESTINATIONS.`,
    );
  }
  return type === 'slack' ? { type, url } : { type, url, secret: randomBytes(24).toString('hex') };
}

function present({ id, name, target: stored }: DestinationRow): Static<typeof Destination> {
  const target = stored as DestinationTarget;
  return {
    id,
    name,
    type: target.type,
    ...(target.type === 'email' ? { to: target.to } : { host: new URL(target.url).host }),
  };
}
