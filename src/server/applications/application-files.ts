// Which files make up an application that is a folder: its own, and those of the packages that it needs to run.
import type { Stats } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { applicationMessages } from '../../messages/catalogue/server.js';
import { InvalidInputError } from '../../messages/errors.js';
import { placeDependencies } from './dependencies.js';

const MAX_FILES = 100_000;
const MAX_MEGABYTES = 2048;

export interface ApplicationFile {
  /** Its path within the application. */
  readonly name: string;
  readonly path: string;
  readonly stats: Stats;
}

/** Returns a function to call with each file's size. It throws once there are too many, or they are too large. */
export function sizeLimit(path: string): (bytes: number) => void {
  let [files, total] = [0, 0];
  return (bytes) => {
    total += bytes;
    if (++files > MAX_FILES || total > MAX_MEGABYTES * 2 ** 20)
      throw new InvalidInputError(applicationMessages.tooLarge(path, MAX_FILES, MAX_MEGABYTES));
  };
}

/** Links are followed. Of the application's own files, the hidden ones, such as `.git` and `.env`, are left out. */
export async function applicationFiles(folder: string): Promise<ApplicationFile[]> {
  const files: ApplicationFile[] = [];
  const count = sizeLimit(folder);

  async function add(from: string, to: string, leavesOut: (name: string) => boolean, above: readonly string[] = []) {
    const real = await realpath(from);
    if (above.includes(real)) throw new InvalidInputError(applicationMessages.linkCycle(from));
    const names = (await readdir(from)).filter((name) => !leavesOut(name)).sort();
    const entries = await Promise.all(
      names.map(async (name) => ({ name: to + name, path: join(from, name), stats: await stat(join(from, name)) })),
    );
    for (const entry of entries) {
      count(entry.stats.size);
      if (entry.stats.isFile()) files.push(entry);
      if (entry.stats.isDirectory()) await add(entry.path, `${entry.name}/`, leavesOut, [...above, real]);
    }
  }

  const dependencies = await placeDependencies(folder);
  await add(folder, '', (name) => name.startsWith('.') || (name === 'node_modules' && dependencies !== undefined));
  for (const [place, from] of dependencies ?? [])
    await add(from, place, (name) => name === 'node_modules' || name === '.git');
  return files;
}
