import './shared-slot';
export * from '@errata/sdk-core/public';
export { init, type Options } from './init';
export { runWithScope, wrapHandler } from './jobs';
