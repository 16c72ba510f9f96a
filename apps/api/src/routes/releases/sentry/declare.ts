import { Type, type Static } from 'typebox';
import type { Database, Prisma, Project } from '@errata/db';
import { FIELD_LIMITS, truncate } from '@errata/model';
import { Nullable } from '../../../http/schemas';
import { OptionalText, OptionalTime, readTime } from '../schemas';
import { ProjectNames } from './scope';

const MAX_COMMITS = 10_000;

const Text = Type.Optional(Nullable(Type.String()));
const Sha = Type.String({ minLength: 1, maxLength: 64 });
const Commit = Type.Object({
  id: Sha,
  repository: Text,
  message: Text,
  author_name: Text,
  author_email: Text,
  timestamp: OptionalTime,
});
/** `commit` is the head, or a range that ends with it. */
const Ref = Type.Object({ repository: Text, commit: Type.String({ minLength: 1, maxLength: 130 }) });

export const Declaration = Type.Object({
  projects: Type.Optional(ProjectNames),
  url: OptionalText(2048),
  ref: OptionalText(255),
  dateReleased: OptionalTime,
  commits: Type.Optional(Nullable(Type.Array(Commit, { maxItems: MAX_COMMITS }))),
  refs: Type.Optional(Nullable(Type.Array(Ref, { maxItems: 100 }))),
});

type Declaration = Static<typeof Declaration>;
export type DeclaredRelease = Prisma.ReleaseGetPayload<{ include: { project: true } }>;

/** Creates the release in each project that lacks it, and changes only the fields that are given. */
export async function declareRelease(
  db: Database,
  projects: Project[],
  version: string,
  declaration: Declaration = {},
): Promise<{ releases: DeclaredRelease[]; isNew: boolean }> {
  const commits = readCommits(declaration);
  const data = {
    url: declaration.url ?? undefined,
    gitRef: declaration.ref ?? undefined,
    releasedAt: readTime(declaration.dateReleased) ?? undefined,
    gitSha: commits[0]?.sha,
  };
  const where = { version, projectId: { in: projects.map(({ id }) => id) } };

  return db.prisma.$transaction(
    async (tx) => {
      const rows = projects.map(({ id }) => ({ projectId: id, version }));
      const { count } = await tx.release.createMany({ data: rows, skipDuplicates: true });
      await tx.release.updateMany({ where, data: { ...data, version } });
      const releases = await tx.release.findMany({ where, include: { project: true }, orderBy: { id: 'asc' } });
      // An empty list is what a repeated `set-commits` may find, and is no reason to forget the first.
      for (const { id: releaseId } of commits.length > 0 ? releases : []) {
        await tx.releaseCommit.deleteMany({ where: { releaseId } });
        const oldestFirst = commits.toReversed().map((commit) => ({ ...commit, releaseId }));
        await tx.releaseCommit.createMany({ data: oldestFirst, skipDuplicates: true });
      }
      return { releases, isNew: count > 0 };
    },
    { timeout: 60_000 },
  );
}

/** The newest first, as git lists them. */
function readCommits({ commits, refs }: Declaration): Omit<Prisma.ReleaseCommitCreateManyInput, 'releaseId'>[] {
  const cut = (text: string | null | undefined, max: number = FIELD_LIMITS.name) => text && truncate(text.trim(), max);
  if (!commits?.length)
    return (refs ?? []).map((ref) => ({ sha: ref.commit.replace(/^.*\.\./, ''), repository: cut(ref.repository) }));
  return commits.map((commit) => ({
    sha: commit.id,
    repository: cut(commit.repository),
    message: cut(commit.message, FIELD_LIMITS.message),
    authorName: cut(commit.author_name),
    authorEmail: cut(commit.author_email),
    committedAt: readTime(commit.timestamp),
  }));
}
