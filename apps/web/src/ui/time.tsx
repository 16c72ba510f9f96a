import { useEffect, useState, type ReactNode } from 'react';
import { formatMoment, formatRelative } from './format';

const TICK_MS = 15_000;

export function RelativeTime({ time }: { time: string }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);

  return (
    <time dateTime={time} title={formatMoment(time)}>
      {formatRelative(time, now)}
    </time>
  );
}
