export { parseStack, type ParsedStack } from './parse';
