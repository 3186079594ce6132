import { existsSync, realpathSync, statSync } from 'node:fs';
import type { ArtifactContext } from '../../job/context.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';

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

/** Before any part or note is named after the path: those would lie beside the folder, and so outside a granted one. */
export function refuseFolder(path: string): void {
  if (existsSync(path) && statSync(path).isDirectory()) throw new FileError(fileMessages.notAFile(path, 'a folder'));
}
