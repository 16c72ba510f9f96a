export { Client, ProjectClient } from './client';
export { startAllInOne, startSplit, type Deployment } from './deployment';
export { envelope, errorEvent, newId } from './events';
export { startHttpListener, startSmtpListener } from './listeners';
export { ServerProcess, temporaryFolder } from './server-process';
export { until } from './until';
