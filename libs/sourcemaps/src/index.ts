export { applyPosition } from './apply';
export { ArtifactIndex, type Artifact } from './artifact-index';
export { isMappable, scriptOf, wantsSourceMap } from './mappable';
export type { OriginalPosition } from './source-map';
