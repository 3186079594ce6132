import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const root = resolve(process.env.ZBATCH_CORPUS ?? join(import.meta.dirname, '../../shared/corpus'));

/** A path in the third-party test corpus, which is not ours to ship. */
export function corpusPath(...parts: string[]): string {
  const path = join(root, ...parts);
  if (!existsSync(path)) throw new Error(`${path} is missing. Set ZBATCH_CORPUS to the folder that holds the corpus.`);
  return path;
}
