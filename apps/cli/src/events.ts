import { unwrap, type Reply } from '@errata/api-client';
import type { ProjectConnection } from './server';

export type Event = Reply<'/api/v1/projects/{projectId}/events/{eventId}'>;
export type Frame = Event['exceptions'][number]['frames'][number];

export function readEvent({ api, path }: ProjectConnection, eventId: string): Promise<Event> {
  return unwrap(api.GET('/api/v1/projects/{projectId}/events/{eventId}', { params: { path: { ...path, eventId } } }));
}

/** As a JavaScript stack would show it. */
export function describeFrame(frame: Pick<Frame, 'file' | 'function' | 'line' | 'column' | 'module'>): string {
  const place = [frame.file ?? frame.module ?? '?', frame.line, frame.column].filter((part) => part !== null).join(':');
  return frame.function ? `${frame.function} (${place})` : place;
}

export function issueUrl({ url, path }: ProjectConnection, issueId: number): string {
  return `${url}/projects/${path.projectId}/issues/${issueId}`;
}
