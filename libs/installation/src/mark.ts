/** In the data folder and in the bucket alike. */
export const MARK_FILE = 'installation.json';

export interface Mark {
  id: string;
  /** In a bucket. */
  generation?: number;
  /** In a data folder, until the restore into it has finished. */
  isRestoring?: boolean;
}

/** A damaged mark counts as none, so that the place's contents decide. */
export function parseMark(content: Buffer | undefined): Mark | undefined {
  try {
    const mark = JSON.parse(String(content)) as Mark;
    return typeof mark.id === 'string' ? mark : undefined;
  } catch {
    return undefined;
  }
}

export function renderMark(mark: Mark): Buffer {
  return Buffer.from(`${JSON.stringify(mark)}\n`);
}
