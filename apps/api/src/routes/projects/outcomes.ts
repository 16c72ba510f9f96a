import { Type, type Static } from 'typebox';
import type { Signal } from '@errata/model';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { ProjectParams } from '../../http/schemas';

const Totals = Type.Object({
  stored: Type.Integer(),
  duplicate: Type.Integer(),
  dropped: Type.Unsafe<Record<string, number>>({
    type: 'object',
    additionalProperties: { type: 'integer' },
    description: 'By reason',
  }),
});
const Outcomes = Type.Object({ events: Totals, logs: Totals, spans: Totals, other: Totals });

export function outcomeRoutes(api: Api, { db }: Deps): void {
  api.get(
    `${PROJECT}/outcomes`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'What became of everything that was sent',
        params: ProjectParams,
        response: { 200: Outcomes },
      },
    },
    async ({ project }) => {
      const sums = await db.prisma.outcome.groupBy({
        by: ['signal', 'outcome'],
        where: { projectId: project.id },
        _sum: { count: true },
      });
      const totalsOf = (signal: Signal): Static<typeof Totals> => {
        const counts = sums
          .filter((sum) => sum.signal === signal)
          .map(({ outcome, _sum }) => [outcome, Number(_sum.count)] as const);
        const { stored = 0, duplicate = 0, ...dropped } = Object.fromEntries(counts);
        return { stored, duplicate, dropped };
      };
      return { events: totalsOf('events'), logs: totalsOf('logs'), spans: totalsOf('spans'), other: totalsOf('other') };
    },
  );
}
