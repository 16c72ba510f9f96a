/** A problem that the operator can fix. It is shown as one sentence, without a stack. */
export class StartupError extends Error {}

export function requiredUrl(name: string, url: string | undefined): string {
  if (url) return url;
  throw new StartupError(`${name} is not set; only the all-in-one server, with no service named, starts its own.`);
}
