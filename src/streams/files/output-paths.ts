import { existsSync, realpathSync } from 'node:fs';
import type { ArtifactContext } from '../../job/context.js';

/** Partitions share an output unless its path is made from their plans. */
export function isSharedByPartitions({ segments }: ArtifactContext): boolean {
  return !segments.path?.some(({ origin }) => origin === 'partitionPlan');
}

export function partPath(path: string, index: number): string {
  return `${path}.part-${index}`;
}

/** Renaming onto a symbolic link would replace the link and not the file. */
export function followLinks(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}
