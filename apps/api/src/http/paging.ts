import type { FastifyReply } from 'fastify';
import { Type, type Static } from 'typebox';
import { Problem } from './problem';

const DEFAULT_LIMIT = 100;

export const PageQuery = Type.Object({
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, description: `Defaults to ${DEFAULT_LIMIT}` })),
  cursor: Type.Optional(Type.String({ maxLength: 100, description: 'From the `Link` header of the page before' })),
});

type Query = Static<typeof PageQuery>;

interface Pager<Row> {
  /** What a cursor must look like. Its groups are given to `read`. */
  cursorShape: RegExp;
  cursorOf: (row: Row) => string;
  read: (after: string[] | undefined, take: number) => Promise<Row[]>;
}

/** Reads one page, and links to the next if there is one. */
export async function page<Row>(
  reply: FastifyReply,
  { limit = DEFAULT_LIMIT, cursor }: Query,
  pager: Pager<Row>,
): Promise<Row[]> {
  const after = cursor === undefined ? undefined : pager.cursorShape.exec(cursor)?.slice(1);
  if (cursor !== undefined && !after) throw new Problem(400, 'The cursor is not one that this list gave out.');
  const rows = await pager.read(after, limit + 1);
  const last = rows[limit - 1];
  if (last && rows.length > limit) {
    const next = new URL(reply.request.url, reply.server.publicUrl);
    next.searchParams.set('cursor', pager.cursorOf(last));
    reply.header('link', `<${next.href}>; rel="next"`);
  }
  return rows.slice(0, limit);
}

interface ById<Where> {
  where: Where & { id?: { lt: number } };
  orderBy: { id: 'desc' };
  take: number;
}

/** The rows that match `where`, newest first. `read` is given the arguments for Prisma's `findMany`. */
export function pageById<const Where extends object, Row extends { id: number }>(
  reply: FastifyReply,
  query: Query,
  where: Where,
  read: (args: ById<Where>) => Promise<Row[]>,
): Promise<Row[]> {
  return page(reply, query, {
    cursorShape: /^(\d{1,9})$/,
    cursorOf: ({ id }) => String(id),
    read: (after, take) =>
      read({ where: { ...where, ...(after && { id: { lt: Number(after[0]) } }) }, orderBy: { id: 'desc' }, take }),
  });
}

declare module 'fastify' {
  interface FastifyInstance {
    publicUrl: string;
  }
}
