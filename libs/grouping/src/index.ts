// Stored fingerprints must keep their meaning: a change that alters a hash belongs in a new version's folder.
export type { GroupingBasis, GroupingComponent } from './v1/component';
export { explainGrouping, fingerprint, type Fingerprint, type GroupingExplanation } from './v1/fingerprint';
export { similarityFeatures } from './v1/similarity';
