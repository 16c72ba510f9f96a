import './reference.css';
import { useQuery } from '@tanstack/react-query';
import { getRouteApi } from '@tanstack/react-router';
import { useState, type ReactNode } from 'react';
import { Copyable } from '../ui/copy';
import { inWords } from '../ui/format';
import { PageBar, Section } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { describeType, readOperations, schemaOf, type Operation, type Schema } from './document';

const TONES: Record<string, string> = {
  GET: 'info',
  POST: 'success',
  PUT: 'warning',
  PATCH: 'warning',
  DELETE: 'error',
};

const route = getRouteApi('/api/docs');

export function ReferencePage(): ReactNode {
  const subjects = useQuery({ queryKey: ['openapi'], queryFn: readOperations, staleTime: Infinity });
  const navigate = route.useNavigate();
  const [filter, setFilter] = useState(route.useSearch().query ?? '');
  const words = filter.toLowerCase().split(/\s+/);
  const matches = ({ method, path, summary }: Operation): boolean =>
    words.every((word) => `${method} ${path} ${summary}`.toLowerCase().includes(word));

  function search(query: string): void {
    setFilter(query);
    void navigate({ search: { query }, replace: true, resetScroll: false });
  }

  return (
    <main>
      <PageBar
        title="API reference"
        parent={
          <a href="/" className="soft">
            Errata
          </a>
        }
      >
        <a className="button" href="/api/openapi.json" download>
          OpenAPI
        </a>
      </PageBar>
      <div className="document wide column">
        <div className="column tight">
          <p>
            Send a personal token as a bearer token. A list is a bare array, whose next page is in the <code>Link</code>{' '}
            header. A failure is an RFC 9457 problem document, whose <code>detail</code> names the cause.
          </p>
          <Copyable
            text={`curl -H "Authorization: Bearer $ERRATA_TOKEN" ${location.origin}/api/v1/projects`}
            what="the example"
          />
          <input
            className="input"
            type="search"
            aria-label="Filter the routes"
            placeholder="Filter the routes"
            value={filter}
            onChange={({ target }) => search(target.value)}
          />
        </div>
        <Loaded query={subjects}>
          {(subjects) =>
            subjects.some(([, operations]) => operations.some(matches)) ? (
              subjects.map(
                ([subject, operations]) =>
                  operations.some(matches) && (
                    <Section key={subject} title={inWords(subject.replaceAll('-', ' '))}>
                      <div className="card divided">
                        {operations.filter(matches).map((operation) => (
                          <Route key={operation.method + operation.path} operation={operation} />
                        ))}
                      </div>
                    </Section>
                  ),
              )
            ) : (
              <Empty icon="search" title="No route matches" />
            )
          }
        </Loaded>
      </div>
    </main>
  );
}

function Route({ operation }: { operation: Operation }): ReactNode {
  const { method, path, summary, description, security = [], parameters = [], requestBody, responses } = operation;
  const [isOpen, setOpen] = useState(false);
  const scope = security[0]?.token?.[0];
  const query = parameters.filter((parameter) => parameter.in === 'query');
  const querySchema = {
    properties: Object.fromEntries(query.map(({ name, schema, description }) => [name, { ...schema, description }])),
    required: query.flatMap(({ name, required }) => (required ? name : [])),
  };

  return (
    <details className="disclosure operation" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary className="list-item">
        <span className="badge" data-tone={TONES[method]}>
          {method}
        </span>
        <code>{path}</code>
        <span className="soft">{summary}</span>
      </summary>
      {isOpen && (
        <div className="list-item column">
          <p>
            {description}{' '}
            {scope ? (
              <>
                Access: <code>{scope}</code>
              </>
            ) : (
              'It needs no token.'
            )}
          </p>
          {query.length > 0 && <Part title="Query" schema={querySchema} />}
          {requestBody && <Part title="Body" schema={schemaOf(requestBody)} />}
          {Object.entries(responses).map(
            ([status, reply]) =>
              status !== 'default' && <Part key={status} title={`Reply ${status}`} schema={schemaOf(reply)} />,
          )}
        </div>
      )}
    </details>
  );
}

function Part({ title, schema }: { title: string; schema: Schema | undefined }): ReactNode {
  return (
    <div className="column tight">
      <h3>
        {title} {schema?.type && <span className="soft small">{describeType(schema)}</span>}
      </h3>
      {schema && <Fields schema={schema} />}
    </div>
  );
}

function Fields({ schema }: { schema: Schema }): ReactNode {
  if (schema.items) return <Fields schema={schema.items} />;
  const variants = schema.anyOf ?? schema.oneOf;
  if (variants) return variants.map((variant, index) => <Fields key={index} schema={variant} />);
  if (!schema.properties) return null;
  return (
    <ul className="schema">
      {Object.entries(schema.properties).map(([name, field]) => (
        <li key={name}>
          <code>
            <strong>{name}</strong>
            {!schema.required?.includes(name) && '?'} <span className="soft">{describeType(field)}</span>
          </code>{' '}
          {field.description && '· '}
          {field.description?.split('`').map((part, index) => (index % 2 ? <code key={index}>{part}</code> : part))}
          <Fields schema={field} />
        </li>
      ))}
    </ul>
  );
}
