import { Type } from 'typebox';
import { readEvent } from '@errata/db';
import { parseUuid } from '@errata/protocols';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { page, PageQuery } from '../../http/paging';
import { found } from '../../http/problem';
import { Id, Nullable, Time } from '../../http/schemas';
import { Event, presentEvent } from './event-view';
import { IssueParams } from './issues';

const EventSummary = Type.Object({
  eventId: Type.String(),
  timestamp: Time,
  environment: Type.String(),
  release: Nullable(Type.String()),
});

interface SummaryRow {
  eventId: string;
  timestamp: Date;
  environment: string;
  release: string | null;
}

export function eventRoutes(api: Api, { db }: Deps): void {
  api.get(
    `${PROJECT}/events/:eventId`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'Get an event',
        params: Type.Object({ projectId: Id, eventId: Type.String() }),
        response: { 200: Event },
      },
    },
    async ({ project, params }) => {
      const eventId = found(parseUuid(params.eventId), 'event');
      return presentEvent(found(await readEvent(db, project.id, eventId), 'event'));
    },
  );

  api.get(
    `${PROJECT}/issues/:issueId/events`,
    {
      config: { access: 'read' },
      schema: {
        summary: "List an issue's events, newest first",
        params: IssueParams,
        querystring: PageQuery,
        response: { 200: Type.Array(EventSummary) },
      },
    },
    async ({ project, params, query }, reply) => {
      const issue = found(
        await db.prisma.issue.findFirst({ where: { id: params.issueId, projectId: project.id } }),
        'issue',
      );
      return page<SummaryRow>(reply, query, {
        cursorShape: /^(\d{1,14})-([\da-f]{32})$/,
        cursorOf: ({ timestamp, eventId }) => `${timestamp.getTime()}-${eventId}`,
        read: (after, take) =>
          db.query(
            `SELECT replace(event_id::text, '-', '') AS "eventId", timestamp, environment, release FROM events
             WHERE project_id = $1 AND issue_id = $2 AND timestamp <= $3 AND (timestamp < $3 OR event_id < $4)
             ORDER BY timestamp DESC, event_id DESC LIMIT $5`,
            [project.id, issue.id, after ? new Date(Number(after[0])) : 'infinity', after?.[1], take],
          ),
      });
    },
  );
}
