import { randomUUID } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { BlobStore } from './store';

export class DiskBlobStore implements BlobStore {
  constructor(private readonly root: string) {}

  async put(sha256: string, content: Buffer): Promise<void> {
    const file = this.fileOf(sha256);
    // Written aside and renamed, so that a reader or a crash never finds half a blob.
    const draft = `${file}.${randomUUID()}.tmp`;
    await fs.mkdir(path.dirname(file), { recursive: true, mode: 0o700 });
    try {
      await fs.writeFile(draft, content, { mode: 0o600, flush: true });
      await fs.rename(draft, file);
    } finally {
      await fs.rm(draft, { force: true });
    }
    const folder = await fs.open(path.dirname(file));
    await folder.sync().finally(() => folder.close());
  }

  get(sha256: string): Promise<Buffer | undefined> {
    return fs.readFile(this.fileOf(sha256)).catch(ignoreMissing);
  }

  async has(sha256: string): Promise<boolean> {
    return (await fs.stat(this.fileOf(sha256)).catch(ignoreMissing)) !== undefined;
  }

  delete(sha256: string): Promise<void> {
    return fs.rm(this.fileOf(sha256), { force: true });
  }

  private fileOf(sha256: string): string {
    return path.join(this.root, sha256.slice(0, 2), sha256);
  }
}

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}
