import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import type { Destination } from '@errata/db';
import type { DestinationTarget } from '@errata/model';

const CIPHER = 'aes-256-gcm';
const VERSION = 1;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export type ShownTarget = { type: 'slack' | 'webhook'; host: string } | { type: 'email'; to: string[] };

export class WrongSecretKey extends Error {
  constructor() {
    super(
      'The destination cannot be decrypted: the alerter needs the ERRATA_SECRET_KEY, or the secret-key file, ' +
        'that it was saved with. Restore that key, or enter the URL again',
    );
  }
}

/** Encrypts destinations as version, nonce, tag and text. Each is bound to its project, so it opens in no other. */
export class Vault {
  private readonly key: Buffer;

  constructor(secretKey: string) {
    this.key = Buffer.from(hkdfSync('sha256', secretKey, '', 'errata alert destinations', 32));
  }

  /** Gives the columns of a destination's row. */
  seal(projectId: number, target: DestinationTarget): { target: ShownTarget; sealed: Uint8Array<ArrayBuffer> | null } {
    if (target.type === 'email') return { target, sealed: null };
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.key, nonce).setAAD(contextOf(VERSION, projectId));
    const text = Buffer.concat([cipher.update(JSON.stringify(target)), cipher.final()]);
    return {
      target: { type: target.type, host: new URL(target.url).host },
      sealed: new Uint8Array([VERSION, ...nonce, ...cipher.getAuthTag(), ...text]),
    };
  }

  open({ projectId, target, sealed }: Pick<Destination, 'projectId' | 'target' | 'sealed'>): DestinationTarget {
    if (!sealed) return target as DestinationTarget;
    const [tagAt, textAt] = [1 + NONCE_BYTES, 1 + NONCE_BYTES + TAG_BYTES];
    try {
      const decipher = createDecipheriv(CIPHER, this.key, sealed.subarray(1, tagAt), { authTagLength: TAG_BYTES });
      decipher.setAAD(contextOf(sealed[0], projectId)).setAuthTag(sealed.subarray(tagAt, textAt));
      const text = Buffer.concat([decipher.update(sealed.subarray(textAt)), decipher.final()]);
      return JSON.parse(text.toString()) as DestinationTarget;
    } catch {
      throw new WrongSecretKey();
    }
  }
}

function contextOf(version: number | undefined, projectId: number): Buffer {
  return Buffer.from(`${version} ${projectId}`);
}
