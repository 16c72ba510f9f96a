import type { Reply } from '@errata/api-client';
import { PROJECT } from '../api';

export const RELEASES = `${PROJECT}/releases` as const;
export const RELEASE = `${RELEASES}/{releaseId}` as const;

export type Release = Reply<typeof RELEASE>;
