export { arguslogKey } from './arguslog/auth';
export { decodeArguslogEvent } from './arguslog/event';
export { sentryKey, parseDsn } from './sentry/auth';
export { decodeEnvelope, decodeStoreRequest } from './sentry/decode';
export { readEnvelopeHeader } from './sentry/envelope';
export type { Arrival, Decoded } from './wire/decoded';
export { decompress } from './wire/decompress';
export { parseUuid } from './wire/ids';
export { PayloadError, tooLarge } from './wire/payload-error';
