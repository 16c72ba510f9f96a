import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Database } from '@errata/db';
import { Problem } from './http/problem';

/** Lets a URL carry its own short-lived authorisation, which any replica can check. */
export class GrantSigner<Grant extends { expiresAt: number }> {
  private constructor(private readonly key: string) {}

  static async load<Grant extends { expiresAt: number }>(db: Database, purpose: string): Promise<GrantSigner<Grant>> {
    await db.prisma.instanceSecret.createMany({
      data: { name: purpose, value: randomBytes(32).toString('hex') },
      skipDuplicates: true,
    });
    const { value } = await db.prisma.instanceSecret.findUniqueOrThrow({ where: { name: purpose } });
    return new GrantSigner(value);
  }

  sign(grant: Grant): { grant: string; signature: string } {
    const encoded = Buffer.from(JSON.stringify(grant)).toString('base64url');
    return { grant: encoded, signature: this.signatureOf(encoded) };
  }

  verify({ grant, signature }: { grant?: string; signature?: string }): Grant {
    const [expected, actual] = [Buffer.from(this.signatureOf(grant ?? '')), Buffer.from(signature ?? '')];
    if (!grant || expected.length !== actual.length || !timingSafeEqual(expected, actual)) {
      throw new Problem(403, "The URL's signature is wrong.");
    }
    const granted = JSON.parse(Buffer.from(grant, 'base64url').toString()) as Grant;
    if (granted.expiresAt < Date.now()) throw new Problem(403, 'The URL has expired; ask for a new one.');
    return granted;
  }

  private signatureOf(encoded: string): string {
    return createHmac('sha256', this.key).update(encoded).digest('hex');
  }
}
