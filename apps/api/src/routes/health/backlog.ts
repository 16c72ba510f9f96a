import { Type } from 'typebox';
import { STREAMS } from '@errata/bus';
import { PROJECT, type Api, type Deps } from '../../http/api';
import { Problem } from '../../http/problem';
import { ProjectParams } from '../../http/schemas';

const Backlog = Type.Object({
  stream: Type.String(),
  service: Type.String({ description: 'The one that works through it' }),
  batches: Type.Integer({ description: 'Waiting or in hand' }),
  oldestSeconds: Type.Integer(),
  fullness: Type.Number({ description: 'At 1, the stream refuses new data' }),
});

export function backlogRoutes(api: Api, { bus }: Deps): void {
  api.get(
    `${PROJECT}/backlog`,
    {
      config: { access: 'read' },
      schema: {
        summary: 'How much waits in each of the queues, which all projects share',
        params: ProjectParams,
        response: { 200: Type.Array(Backlog) },
      },
    },
    () =>
      Promise.all(
        STREAMS.map(async (stream) => {
          const { messages, oldestSeconds, fullness } = await bus.backlog(stream).catch(() => {
            throw new Problem(503, 'NATS is not answering, so nothing new can be accepted.');
          });
          return { stream: stream.name, service: stream.consumer, batches: messages, oldestSeconds, fullness };
        }),
      ),
  );
}
