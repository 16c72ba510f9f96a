/** The parts of OpenAPI that the server's document uses. */
export interface Schema {
  type?: string | string[];
  description?: string;
  format?: string;
  enum?: unknown[];
  const?: unknown;
  minimum?: number;
  maximum?: number;
  maxLength?: number;
  maxItems?: number;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
}

interface Payload {
  description?: string;
  content?: Record<string, { schema?: Schema }>;
}

export interface Operation {
  method: string;
  path: string;
  summary?: string;
  description?: string;
  security?: { token?: string[] }[];
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema?: Schema }[];
  requestBody?: Payload;
  responses: Record<string, Payload>;
}

/** By subject, in the order of the document. */
export async function readOperations(): Promise<[string, Operation[]][]> {
  const response = await fetch('/api/openapi.json');
  if (!response.ok) throw new Error(`The server answered ${response.status}.`);
  const { paths } = (await response.json()) as {
    paths: Record<string, Record<string, Omit<Operation, 'method' | 'path'>>>;
  };
  const subjects = new Map<string, Operation[]>();
  for (const [path, methods] of Object.entries(paths)) {
    const operations = Object.entries(methods).map(([method, rest]) => ({
      ...rest,
      path,
      method: method.toUpperCase(),
    }));
    subjects.set(subjectOf(path), [...(subjects.get(subjectOf(path)) ?? []), ...operations]);
  }
  return [...subjects];
}

function subjectOf(path: string): string {
  if (path.startsWith('/api/0/')) return 'sentry-cli';
  return /^\/api(?:\/v1)?(?:\/(?:projects|orgs)\/\{\w+\}(?=\/))?\/([\w-]+)/.exec(path)?.[1] ?? 'other';
}

export function schemaOf(payload: Payload | undefined): Schema | undefined {
  return Object.values(payload?.content ?? {})[0]?.schema;
}

export function describeType(schema: Schema): string {
  const choices = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (choices) return choices.map((choice) => JSON.stringify(choice)).join(' | ');
  const variants = schema.anyOf ?? schema.oneOf;
  if (variants) return [...new Set(variants.map(describeType))].join(' | ');
  const name = (type: string): string =>
    type === 'array' && schema.items
      ? `list${schema.maxItems ? ` (up to ${schema.maxItems})` : ''} of ${describeType(schema.items)}`
      : type === 'string'
        ? (schema.format ?? type)
        : type;
  const { minimum, maximum, maxLength } = schema;
  const range =
    minimum !== undefined && maximum !== undefined && maximum < 2 ** 31 - 1 ? `, ${minimum} to ${maximum}` : '';
  return [schema.type ?? 'any'].flat().map(name).join(' | ') + (maxLength ? `, up to ${maxLength} characters` : range);
}
