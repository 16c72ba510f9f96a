// A separate entry point, because the parsers are heavy and only the symbolicator's worker thread needs them.
export { decodeMap, InvalidSourceMap } from './document';
export { SourceMap } from './source-map';
