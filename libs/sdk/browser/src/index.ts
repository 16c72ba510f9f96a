export * from '@errata/sdk-core/public';
export { init, type Options } from './init';
