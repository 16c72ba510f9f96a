import type { Deployment } from './deployment';

export type Session = (method: string, route: string, body?: unknown) => Promise<Response>;

/** Makes requests as the owner's browser would, with a cookie. */
export async function signIn({ url, firstRun: { email, password } }: Deployment): Promise<Session> {
  let cookie = '';
  const session: Session = (method, route, body) => {
    const headers = { cookie, ...(body !== undefined && { 'content-type': 'application/json' }) };
    return fetch(url + route, { method, headers, body: JSON.stringify(body) });
  };
  cookie = (await session('POST', '/api/v1/session', { email, password })).headers.get('set-cookie') ?? '';
  return session;
}
