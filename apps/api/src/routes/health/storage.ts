import { Type, type Static } from 'typebox';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { found } from '../../http/problem';
import { ProjectParams } from '../../http/schemas';

const SAMPLED_EVENTS = 1000;

const Storage = Type.Object({
  eventCount: Type.Integer(),
  eventBytes: Type.Integer({ description: `Estimated from ${SAMPLED_EVENTS} of them, without indexes` }),
  sourceMapCount: Type.Integer(),
  sourceMapBytes: Type.Integer({ description: 'As uploaded' }),
});

export function storageRoutes(api: Api, { db }: Deps): void {
  api.get(
    `${PROJECT}/storage`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'The room that events and source maps take; `logs/usage` has that of logs and spans',
        params: ProjectParams,
        response: { 200: Storage },
      },
    },
    async ({ project }) => {
      const [storage] = await db.query<Static<typeof Storage>>(
        `SELECT events.count AS "eventCount", round(events.count * coalesce(sample.size, 0)) AS "eventBytes", maps.*
         FROM (SELECT count(*)::float8 FROM events WHERE project_id = $1) events,
           (SELECT avg(pg_column_size(e.*))::float8 AS size
            FROM (SELECT * FROM events WHERE project_id = $1 LIMIT ${SAMPLED_EVENTS}) e) sample,
           (SELECT count(*)::int AS "sourceMapCount", coalesce(sum(size_bytes), 0)::float8 AS "sourceMapBytes"
            FROM artifacts WHERE project_id = $1) maps`,
        [project.id],
      );
      return found(storage, 'project');
    },
  );
}
