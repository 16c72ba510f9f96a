import { useQuery } from '@tanstack/react-query';
import { getRouteApi, Link } from '@tanstack/react-router';
import type { ReactNode } from 'react';
import { queries, TRACE, type Span, type Trace } from '../api';
import { Attributes } from '../search/attributes';
import { QueryWarnings } from '../search/query-warnings';
import { CopyButton } from '../ui/copy';
import { formatDuration, formatPrecise } from '../ui/format';
import { Fact, PageBar, Panel, Section } from '../ui/page';
import { Properties } from '../ui/properties';
import { Loaded } from '../ui/states';
import { arrange, extentOf } from './rows';
import { Waterfall } from './waterfall';

const route = getRouteApi('/signed-in/shell/projects/$projectId/traces/$traceId');

export function TracePage(): ReactNode {
  const { projectId, traceId } = route.useParams();
  const { span: spanId } = route.useSearch();
  const trace = useQuery({ ...queries.page(TRACE, { path: { projectId, traceId } }), select: ({ rows }) => rows });
  const chosen = trace.data?.spans.find((span) => span.spanId === spanId);
  const parent = (
    <Link to="/projects/$projectId/traces" params={{ projectId }} activeOptions={{ exact: true }} className="soft">
      Traces
    </Link>
  );

  return (
    <div className="workbench">
      <PageBar title={trace.data?.spans.find(({ parentSpanId }) => !parentSpanId)?.name || 'Trace'} parent={parent}>
        <code className="soft wide-only">{traceId.slice(0, 32)}</code>
        <CopyButton text={traceId} what="the trace's id" />
      </PageBar>
      <QueryWarnings className="stale" />
      <Loaded query={trace}>
        {(trace) => (
          <>
            <Summary trace={trace} />
            <div className="panes">
              <div className="main-pane">
                <Waterfall trace={trace} chosenSpanId={spanId} />
              </div>
              {chosen && <SpanPanel span={chosen} />}
            </div>
          </>
        )}
      </Loaded>
    </div>
  );
}

function Summary({ trace }: { trace: Trace }): ReactNode {
  const { start, length } = extentOf(arrange(trace));
  return (
    <div className="trace-facts column tight">
      <dl className="facts">
        <Fact name="Duration">{formatDuration(length)}</Fact>
        <Fact name="Spans">{trace.spans.length.toLocaleString('en')}</Fact>
        <Fact name="Logs">{trace.logs.length.toLocaleString('en')}</Fact>
        <Fact name="Errors">{trace.errors.length}</Fact>
        <Fact name="Started">{formatPrecise(new Date(start).toISOString())}</Fact>
      </dl>
      {trace.truncated && (
        <p className="notice" data-tone="warning">
          The trace is too large to show whole. This is its beginning; a search for its id finds the rest.
        </p>
      )}
    </div>
  );
}

function SpanPanel({ span }: { span: Span }): ReactNode {
  const { projectId } = route.useParams();
  const navigate = route.useNavigate();
  const { name, service, environment, release, kind, status, spanId } = span;
  return (
    <Panel title="Span" onClose={() => void navigate({ search: {} })}>
      <div>
        <h3 className="subtitle">{name}</h3>
        <p className="soft">
          {formatDuration(span.durationMs)}, from {formatPrecise(span.start)}
        </p>
      </div>
      {span.statusMessage && (
        <p className="notice" data-tone={status}>
          {span.statusMessage}
        </p>
      )}
      <Attributes
        fields={{ service, environment, release, kind, status, spanId }}
        attributes={span.attributes}
        onFilter={(query) =>
          void navigate({ to: '/projects/$projectId/traces', params: { projectId }, search: { query, show: 'spans' } })
        }
      />
      {span.events.map(({ name, time, attributes }, index) => (
        <Section key={index} title={name || 'Event'} about={formatPrecise(time)}>
          <Properties values={attributes} isCode />
        </Section>
      ))}
    </Panel>
  );
}
