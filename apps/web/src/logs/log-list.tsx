import { useVirtualizer } from '@tanstack/react-virtual';
import { useEffect, useRef, type ReactNode } from 'react';
import type { Log } from '../api';
import { useKeys } from '../ui/use-keys';
import { LogCells } from './log-line';
import { logsRoute } from './route';

/** The height of `.log-line`. */
const ROW_HEIGHT = 26;
const NEAR_END_ROWS = 200;

/** Only the rows in view exist in the document. */
export function LogList({ logs, onNearEnd }: { logs: Log[]; onNearEnd?: () => unknown }): ReactNode {
  const chosenId = logsRoute.useSearch({ select: ({ log }) => log });
  const navigate = logsRoute.useNavigate();
  const scroller = useRef<HTMLDivElement>(null);
  // eslint-disable-next-line react-hooks/incompatible-library -- it concerns the React Compiler, which is not in use.
  const virtual = useVirtualizer({
    count: logs.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 20,
  });
  const items = virtual.getVirtualItems();
  const isNearEnd = (items.at(-1)?.index ?? 0) > logs.length - NEAR_END_ROWS;
  useEffect(() => void (isNearEnd && onNearEnd?.()), [isNearEnd, onNearEnd]);

  function choose(index: number): void {
    const log = logs[index]?.id;
    if (!log) return;
    virtual.scrollToIndex(index);
    void navigate({ search: (search) => ({ ...search, log }), replace: chosenId !== undefined, resetScroll: false });
  }
  const step = (by: number) => (): void => choose(logs.findIndex(({ id }) => id === chosenId) + by);
  useKeys({ j: step(1), k: step(-1) });

  return (
    <div ref={scroller} className="log-list" role="group" aria-label="Logs">
      <div style={{ height: virtual.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const log = logs[index];
          return (
            log && (
              <button
                key={log.id}
                className="log-line"
                style={{ top: start }}
                aria-current={log.id === chosenId}
                onClick={() => choose(index)}
              >
                <LogCells log={log} />
              </button>
            )
          );
        })}
      </div>
    </div>
  );
}
