// Stored fingerprints must keep their meaning: a change that alters a hash belongs in a new version's folder.
export { fingerprint, type Fingerprint } from './v1/fingerprint';
