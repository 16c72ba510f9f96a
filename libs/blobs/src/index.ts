export { DiskBlobStore } from './disk';
export { S3BlobStore, STAGING_PREFIX } from './s3';
export { S3Bucket, type S3Object, type S3Options } from './s3-bucket';
export { sha256Of, type BlobStore } from './store';
