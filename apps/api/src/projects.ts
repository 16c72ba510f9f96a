import { randomBytes } from 'node:crypto';
import { credentialHash, type Prisma, type Project } from '@errata/db';

export interface NewProject extends Project {
  publicKey: string;
  /** Only its hash is stored. */
  secretKey: string;
}

/** Needs a transaction, to keep slugs unique. A second project of the same name gets `-2`. */
export async function createProject(
  tx: Prisma.TransactionClient,
  organizationId: number,
  name: string,
): Promise<NewProject> {
  await tx.$executeRaw`SELECT FROM organizations WHERE id = ${organizationId} FOR NO KEY UPDATE`;
  const base = slugOf(name);
  const similar = await tx.project.findMany({
    where: { organizationId, slug: { startsWith: base } },
    select: { slug: true },
  });
  const taken = new Set(similar.map(({ slug }) => slug));
  let slug = base;
  for (let suffix = 2; taken.has(slug); suffix++) slug = `${base}-${suffix}`;

  const publicKey = randomBytes(16).toString('hex');
  const secretKey = randomBytes(24).toString('hex');
  const keys = { create: { publicKey, secretHash: credentialHash(secretKey) } };
  const project = await tx.project.create({ data: { organizationId, name: name.trim(), slug, keys } });
  return { ...project, publicKey, secretKey };
}

export function dsnOf(publicUrl: string, publicKey: string, projectId: number): string {
  return `${publicUrl.replace('://', `://${publicKey}@`)}/${projectId}`;
}

/** Never all digits, since Sentry's tools accept a slug or an id in the same place. */
function slugOf(name: string): string {
  const words =
    name
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const slug = words.join('-').slice(0, 50);
  return /[a-z]/.test(slug) ? slug : ['project', ...words].join('-').slice(0, 50);
}
