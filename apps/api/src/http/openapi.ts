import swagger from '@fastify/swagger';
import type { FastifyInstance } from 'fastify';
import { Type } from 'typebox';

const ProblemDocument = Type.Object({
  type: Type.String(),
  title: Type.String(),
  status: Type.Integer(),
  detail: Type.String(),
  position: Type.Optional(Type.Integer({ description: 'Where a query is at fault, counted from 0' })),
  capability: Type.Optional(Type.String({ description: 'What the organisation lacks' })),
});

/** Serves an OpenAPI document made from the schemas of the routes that are added after this. */
export async function describeRoutes(scope: FastifyInstance): Promise<void> {
  const unlisted = new Set<string>();
  await scope.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Errata', version: '1' },
      components: {
        securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
        responses: {
          Problem: {
            description: 'A failure',
            content: { 'application/problem+json': { schema: ProblemDocument as object } },
          },
        },
      },
    },
    transform: ({ schema, url, route }) => {
      const methods = [route.method].flat().filter((method) => method !== 'HEAD');
      if (schema?.hide) for (const method of methods) unlisted.add(`${method} ${url.replace(/:(\w+)/g, '{$1}')}`);
      const security = route.config?.access === 'public' ? [] : [{ token: [route.config?.access ?? ''] }];
      return { url, schema: { ...schema, security } };
    },
    transformObject: (document) => {
      if (!('openapiObject' in document)) return document.swaggerObject;
      const paths = Object.values(document.openapiObject.paths ?? {}) as Record<string, { responses: object }>[];
      for (const operation of paths.flatMap((methods) => Object.values(methods))) {
        operation.responses = { ...operation.responses, default: { $ref: '#/components/responses/Problem' } };
      }
      // Other products' routes are theirs to describe, but a review of access must know that they exist.
      return { ...document.openapiObject, 'x-unlisted-routes': [...unlisted] };
    },
  });
  scope.get('/api/openapi.json', { config: { access: 'public' }, schema: { hide: true } }, () => scope.swagger());
}
