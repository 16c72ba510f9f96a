import { randomUUID } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { S3Bucket } from '@errata/blobs';
import { ColdCache } from './cold-cache';
import { Duck, literal, pathToRead, type DuckRow } from './duckdb';

const PREFIX = 'logs';
const WHOLE_NUMBERS = ['time', 'id', 'duration'];
// Small row groups let a page or a trace be read without unpacking much else.
const PARQUET = 'FORMAT parquet, COMPRESSION zstd, PARQUET_VERSION v2, ROW_GROUP_SIZE 16384';
/** As Postgres writes it. */
const CSV = `auto_detect = false, header = false, delim = ',', quote = '"', escape = '"', new_line = '\\n',
  allow_quoted_nulls = false, max_line_size = 4194304, buffer_size = 8388608, parallel = false`;

export interface ArchivedFile {
  tier: 'warm' | 'cold';
  /** `logs/PROJECT/RANDOM.parquet`, under the data folder or in the bucket. No name is ever used twice. */
  file: string;
}

export interface WrittenFile extends ArchivedFile {
  entries: number;
  bytes: number;
}

interface Query {
  /** Is given what to select from. */
  sql: (from: string) => string;
  values?: (string | number | bigint)[];
  signal?: AbortSignal;
}

/** Parquet files on disk and in S3. A file is durable before its name is given out, and never changes. */
export class Archive {
  private readonly duck: Duck;
  private readonly s3?: { bucket: S3Bucket; cache: ColdCache };

  constructor(
    private readonly dataDir: string,
    bucket: S3Bucket | undefined,
  ) {
    this.duck = new Duck(path.join(dataDir, `spill-${randomUUID()}`));
    this.s3 = bucket && { bucket, cache: new ColdCache(bucket, path.join(dataDir, 'cold-cache')) };
  }

  get hasColdTier(): boolean {
    return this.s3 !== undefined;
  }

  async query(files: ArchivedFile[], { sql, values, signal }: Query): Promise<DuckRow[]> {
    return this.duck.query(sql(await this.relationOf(files)), values, signal);
  }

  /** Visits the values of an expression that are not null, without holding them all. */
  async forEachText(file: ArchivedFile, expression: string, visit: (text: string) => void): Promise<void> {
    const from = await this.relationOf([file]);
    await this.duck.stream(`SELECT ${expression} AS text FROM ${from} WHERE text IS NOT NULL`, visit);
  }

  async importCsv(projectId: number, columns: readonly string[], openCsv: () => Readable): Promise<WrittenFile> {
    const draft = `${this.pathOf(await this.newName(projectId))}.csv`;
    try {
      await pipeline(openCsv(), createWriteStream(draft, { mode: 0o600, highWaterMark: 2 ** 20 }));
      const types = columns.map((name) => `${literal(name)}: '${WHOLE_NUMBERS.includes(name) ? 'BIGINT' : 'VARCHAR'}'`);
      return await this.write(
        projectId,
        `FROM read_csv(${pathToRead(draft)}, columns = {${types.join(', ')}}, ${CSV})`,
      );
    } finally {
      await fs.rm(draft, { force: true });
    }
  }

  /** Writes the rows that a query selects from a file to a new, warm one. */
  async rewrite(projectId: number, source: ArchivedFile, { sql, values }: Query): Promise<WrittenFile> {
    return this.write(projectId, sql(await this.relationOf([source])), values);
  }

  async copyToCold(projectId: number, { file }: ArchivedFile): Promise<ArchivedFile> {
    const name = await this.newName(projectId);
    await this.cold.bucket.putFile(name, this.pathOf(file));
    return { tier: 'cold', file: name };
  }

  async remove({ tier, file }: ArchivedFile): Promise<void> {
    if (tier === 'warm') return fs.rm(this.pathOf(file), { force: true });
    await this.cold.cache.forget(file);
    await this.cold.bucket.delete(file);
  }

  /** Every file of the project, including whatever a crash left half written. */
  async list(projectId: number): Promise<ArchivedFile[]> {
    const folder = `${PREFIX}/${projectId}/`;
    const warm = await fs.readdir(this.pathOf(folder)).catch(() => []);
    const files: ArchivedFile[] = warm.map((name) => ({ tier: 'warm', file: folder + name }));
    for (const { key } of (await this.s3?.bucket.list(folder)) ?? []) files.push({ tier: 'cold', file: key });
    return files;
  }

  /** Every project that has had a file, until `forgetProject`. */
  async projectIds(): Promise<number[]> {
    return (await fs.readdir(this.pathOf(PREFIX)).catch(() => [])).map(Number).filter(Number.isInteger);
  }

  /** For a project that has no file left. */
  async forgetProject(projectId: number): Promise<void> {
    await fs.rm(this.pathOf(`${PREFIX}/${projectId}`), { recursive: true, force: true });
  }

  private async write(projectId: number, select: string, values?: Query['values']): Promise<WrittenFile> {
    const file = await this.newName(projectId);
    const target = this.pathOf(file);
    const [result] = await this.duck.query(`COPY (${select}) TO ${literal(target)} (${PARQUET})`, values);
    for (const entry of [target, path.dirname(target), this.pathOf(PREFIX)]) {
      const handle = await fs.open(entry);
      await handle.sync().finally(() => handle.close());
    }
    return { tier: 'warm', file, entries: Number(result?.Count), bytes: (await fs.stat(target)).size };
  }

  private async relationOf(files: ArchivedFile[]): Promise<string> {
    const paths = await Promise.all(
      files.map(async ({ tier, file }) => (tier === 'warm' ? this.pathOf(file) : this.cold.cache.fetch(file))),
    );
    return `read_parquet([${paths.map(pathToRead).join(', ')}], hive_partitioning = false)`;
  }

  private async newName(projectId: number): Promise<string> {
    const folder = `${PREFIX}/${projectId}`;
    await fs.mkdir(this.pathOf(folder), { recursive: true, mode: 0o700 });
    return `${folder}/${randomUUID()}.parquet`;
  }

  private pathOf(file: string): string {
    return path.join(this.dataDir, file);
  }

  private get cold(): NonNullable<typeof this.s3> {
    if (!this.s3) throw new Error('Some logs are in S3, but this process has no S3 settings');
    return this.s3;
  }
}
