import { getRouteApi } from '@tanstack/react-router';

export const logsRoute = getRouteApi('/signed-in/shell/projects/$projectId/logs');

export interface Selection {
  query: string;
  from: string;
  to: string | undefined;
}

export const LEVELS = ['debug', 'info', 'warning', 'error', 'fatal'] as const;

/** Only trouble has a colour. */
export function toneOf(level: string): string | undefined {
  return level === 'debug' || level === 'info' ? undefined : level;
}
