export { Client, ProjectClient } from './client';
export { startServers } from './data-folders';
export { startAllInOne, startSplit, type Deployment } from './deployment';
export { envelope, errorEvent, newId } from './events';
export { startHttpListener, startSmtpListener } from './listeners';
export { installFromPypi } from './pypi';
export { ServerProcess, temporaryFolder, type Env } from './server-process';
export { until } from './until';
export { mapTo } from './uploads';
