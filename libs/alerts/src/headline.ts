import { isIssueNotice, type AlertNotice, type ThresholdNotice } from '@errata/model';

/** An issue's title, or "120 events in 5 minutes, above 100". */
export function headlineOf(notice: AlertNotice): string {
  if (isIssueNotice(notice)) return notice.title;
  return `${notice.state === 'recovered' ? 'Recovered: ' : ''}${measurementOf(notice)}`;
}

function measurementOf({ trigger, state, value, previous = 0, threshold = 0, windowSeconds }: ThresholdNotice): string {
  const window =
    windowSeconds % 3600 === 0 ? counted(windowSeconds / 3600, 'hour') : counted(windowSeconds / 60, 'minute');
  const noun = { event_count: 'event', rise: 'event', user_count: 'user', log_count: 'log', silence: 'log' }[trigger];
  const measured = `${counted(value, noun)} in ${window}`;
  if (trigger === 'silence') return value === 0 ? `No logs for ${window}` : measured;
  if (trigger === 'rise') return `${measured}, after ${previous.toLocaleString('en')} in the ${window} before`;
  return `${measured}, ${state === 'firing' ? 'above' : 'no longer above'} ${threshold.toLocaleString('en')}`;
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
