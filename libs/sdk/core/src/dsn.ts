/** The address of the batch route, or nothing if the text is not a DSN. */
export function endpointOf(dsn: string): string | undefined {
  try {
    const { protocol, origin, username, pathname } = new URL(dsn.trim());
    const [, prefix, project] = /^(.*)\/(\d+)\/?$/.exec(pathname) ?? [];
    if (/^https?:$/.test(protocol) && username && project) {
      return `${origin}${prefix}/api/${project}/batch?key=${username}`;
    }
  } catch {
    // Not a URL.
  }
}
