export { isPrivateAddress } from './addresses';
export { ProxyError } from './agents';
export { outboundFetch } from './fetch';
export { guardedAgent, PrivateDestination } from './guard';
export { NO_RECIPIENT, openMailTransport } from './mail';
export { explainMailFailure, openMailer, type Mail, type Mailer, type MailOutcome } from './mailer';
