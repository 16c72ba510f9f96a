import type { S3ServiceException } from '@aws-sdk/client-s3';

/** The bucket exists, and has no object with that key. */
export class MissingObject extends Error {
  constructor(readonly key: string) {
    super(`S3 answered 404: NoSuchKey: ${key}`);
  }
}

/** S3 answered, with an error. The SDK's own error is not kept, since it can quote the signed request. */
export class S3Error extends Error {
  constructor(
    readonly status: number,
    readonly code: string | undefined,
    detail: string | undefined,
    /** The bucket's region, where the reply names it. */
    readonly region: string | undefined,
  ) {
    super([`S3 answered ${status}`, code, detail].filter(Boolean).join(': '));
  }
}

export function explain(error: unknown): Error {
  const { name, message, $metadata, $response, Code, Region } = error as Partial<S3ServiceException> &
    Partial<Record<'Code' | 'Region', string>>;
  if (name === 'CredentialsProviderError') {
    return new Error(
      `Found no credentials for S3: set ERRATA_S3_ACCESS_KEY_ID and ERRATA_S3_SECRET_ACCESS_KEY, or give this process a role (${message})`,
    );
  }
  const status = $metadata?.httpStatusCode;
  if (status === undefined || status < 300) return error as Error;
  return new S3Error(status, Code, Code && message, $response?.headers['x-amz-bucket-region'] ?? Region);
}

/** For `catch`. A missing bucket is a fault in the settings, and must not pass for a missing object. */
export function ignoreMissing(error: unknown): undefined {
  if (!(error instanceof S3Error && error.status === 404 && error.code !== 'NoSuchBucket')) throw error;
}

/** Whether the credentials or the service do not allow the request, so that repeating it cannot help. */
export function isDenied(error: unknown): error is S3Error {
  return error instanceof S3Error && ([403, 405, 501].includes(error.status) || error.code === 'InvalidRequest');
}
