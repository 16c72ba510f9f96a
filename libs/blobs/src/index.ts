export { DiskBlobStore } from './disk';
export { sha256Of, type BlobStore } from './store';
