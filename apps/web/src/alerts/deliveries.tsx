import { useInfiniteQuery, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { unwrap, type Reply } from '@errata/api-client';
import { api, PROJECT, queries } from '../api';
import { useCanWrite, useProject } from '../projects/current';
import { keyOf } from '../search-params';
import { useAction } from '../ui/action';
import { Filter } from '../ui/form';
import { formatDuration, formatPrecise, plural } from '../ui/format';
import { List } from '../ui/list';
import { Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { RelativeTime } from '../ui/time';
import { alertsRoute, useDestinations } from './route';

const DELIVERIES = `${PROJECT}/deliveries` as const;
const DELIVERY = `${DELIVERIES}/{deliveryId}` as const;
const STATUSES = { pending: 'Pending', delivered: 'Delivered', failed: 'Failed' };
const TONES = { pending: 'info', delivered: 'success', failed: 'error' };
const REFRESH_MS = 3000;

type Delivery = Reply<typeof DELIVERIES>[number];

export function Deliveries(): ReactNode {
  const navigate = alertsRoute.useNavigate();
  const status = keyOf(STATUSES, alertsRoute.useSearch().status);
  const deliveries = useInfiniteQuery({
    ...queries.pages(DELIVERIES, { path: alertsRoute.useParams(), query: { status, limit: 50 } }),
    refetchInterval: REFRESH_MS,
  });
  const filter = (
    <Filter
      label="Status"
      options={{ '': 'All', ...STATUSES }}
      value={status ?? ''}
      onChange={(status) => void navigate({ search: { tab: 'deliveries', status } })}
    />
  );
  return (
    <Section title="Deliveries" about="Every message, with each attempt to send it." actions={filter}>
      <List query={deliveries} empty={status ? `No delivery has the status ${status}.` : 'Nothing has been sent yet.'}>
        {(delivery) => <DeliveryRow key={delivery.id} delivery={delivery} />}
      </List>
    </Section>
  );
}

function DeliveryRow({ delivery }: { delivery: Delivery }): ReactNode {
  const { id, title, status, kind, noticeCount, attempts, lastError, destinationId, dueAt, finishedAt } = delivery;
  const [isOpen, setOpen] = useState(false);
  const destination = useDestinations().data?.find(({ id }) => id === destinationId);
  const facts = [
    destination?.name,
    kind === 'resend' && 'sent again',
    plural(attempts, 'attempt'),
    status !== 'delivered' && lastError,
  ];
  return (
    <li>
      <details className="disclosure" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary className="list-item">
          <span className="row">
            <span className="truncate">{title}</span>
            {noticeCount > 1 && <span className="badge">and {(noticeCount - 1).toLocaleString('en')} more</span>}
            <span className="badge push" data-tone={TONES[status]}>
              {STATUSES[status]}
            </span>
          </span>
          <span className="soft small">
            <RelativeTime time={finishedAt ?? dueAt} /> · {facts.filter(Boolean).join(' · ')}
          </span>
        </summary>
        {isOpen && <Attempts deliveryId={id} />}
      </details>
    </li>
  );
}

function Attempts({ deliveryId }: { deliveryId: number }): ReactNode {
  const project = useProject();
  const canWrite = useCanWrite(project);
  const path = { projectId: project.id, deliveryId };
  const delivery = useQuery({
    ...queries.get(DELIVERY, { path }),
    refetchInterval: ({ state }) => state.data?.status === 'pending' && REFRESH_MS,
  });
  const { run, isPending } = useAction();
  const resend = (): void =>
    run(() => unwrap(api.POST(`${DELIVERY}/resend`, { params: { path } })), 'It will be sent again');

  return (
    <div className="list-item column tight">
      <Loaded query={delivery} rows={1}>
        {({ log }) => (
          <>
            <ol className="small">
              {log.map(({ startedAt, durationMs, error }, index) => (
                <li key={index}>
                  <span className="soft">{formatPrecise(startedAt)}</span>{' '}
                  {error ??
                    (durationMs === null ? 'Running, or interrupted' : `Delivered in ${formatDuration(durationMs)}`)}
                </li>
              ))}
              {log.length === 0 && <li className="soft">It is waiting for its first attempt.</li>}
            </ol>
            {canWrite && log.length > 0 && (
              <div>
                <button className="button" disabled={isPending} onClick={resend}>
                  Send again
                </button>
              </div>
            )}
          </>
        )}
      </Loaded>
    </div>
  );
}
