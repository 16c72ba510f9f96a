import {
  countSkipped,
  decodeOtlp,
  OTLP_CONTENT_TYPES,
  otlpEncoding,
  otlpFailure,
  otlpSuccess,
  type OtlpSignal,
} from '@errata/protocols';
import { arrivalOf, type Door, type Route } from './door';
import type { LogIntake } from './log-intake';
import { authenticateLogs, logKey } from './log-keys';

/** OpenTelemetry's own, Sentry's, LogTide's, and LogTide's behind the path of a DSN. */
const PREFIXES = ['/v1', '/api/:projectId(^\\d+$)/integration/otlp/v1', '/v1/otlp', '/:prefix/v1/otlp'];

export function otlpRoutes(door: Door, intake: LogIntake): void {
  for (const prefix of PREFIXES) {
    door.post(`${prefix}/logs`, routeFor('logs'));
    door.post(`${prefix}/traces`, routeFor('spans'));
  }

  /** Every answer is in the encoding of its request. */
  function routeFor(signal: OtlpSignal): Route {
    return {
      key: logKey,
      signal,
      async handle(request, reply) {
        const project = await authenticateLogs(door, request);
        const encoding = otlpEncoding(request.declaredType);
        const entries = decodeOtlp(signal, encoding, await door.body(request), arrivalOf(request, project));
        reply.headers(await intake(project, entries)).type(OTLP_CONTENT_TYPES[encoding]);
        return otlpSuccess(signal, encoding, countSkipped(entries));
      },
      refusalBody({ message }, request, reply) {
        const encoding = otlpEncoding(request.declaredType);
        reply.type(OTLP_CONTENT_TYPES[encoding]);
        return otlpFailure(encoding, message);
      },
    };
  }
}
