// An application where its owner put it: a folder or an archive, which can change at any moment.

import { constants } from 'node:fs';
import { chmod, copyFile, mkdir, readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import { applicationMessages } from '../../messages/catalogue/server.js';
import { InvalidInputError } from '../../messages/errors.js';
import { sha256 } from '../../operator/digest.js';
import type { DeploymentSettings } from '../config/server-config.js';
import { type ApplicationFile, applicationFiles } from './application-files.js';
import { ARCHIVE_ENDING, applicationNameOf } from './application-name.js';

/** An origin as it was at one moment. */
export interface Sighting {
  readonly path: string;
  /** Any change to any file changes it. */
  readonly fingerprint: string;
  /** When a file last changed, by the file system's clock. */
  readonly changedAt: number;
  /** Throws what is wrong with it. */
  copyTo(folder: string): Promise<void>;
}

const digest = (value: unknown) => sha256(value).slice(0, 16);

/** Only a file that is not there counts as gone. A disk that fails for a moment must not remove applications. */
function unlessAbsent(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

/** The paths of each application that is there. A declared one wins over one of its name in dropins. */
export async function findOrigins({ dropins, declared }: DeploymentSettings): Promise<Map<string, string[]>> {
  const origins = new Map<string, string[]>();
  const names = (dropins && (await readdir(dropins).catch(unlessAbsent))) || [];
  for (const path of names.filter((name) => !name.startsWith('.')).map((name) => join(dropins ?? '', name))) {
    const stats = await stat(path).catch(unlessAbsent);
    const isApplication = stats?.isDirectory() || (stats?.isFile() && ARCHIVE_ENDING.test(path));
    if (isApplication && !declared.some((application) => application.path === path))
      origins.set(applicationNameOf(path), [...(origins.get(applicationNameOf(path)) ?? []), path]);
  }
  for (const { name, path } of declared) if (await stat(path).catch(unlessAbsent)) origins.set(name, [path]);
  return origins;
}

export async function sight(paths: readonly string[]): Promise<Sighting> {
  const [path = ''] = paths;
  try {
    if (paths.length > 1) throw new InvalidInputError(applicationMessages.sameName(paths.join(', ')));
    const stats = await stat(path);
    const files = stats.isDirectory() ? await applicationFiles(path) : [{ name: '', path, stats }];
    return {
      path,
      fingerprint: digest(files.map(({ name, stats }) => [name, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs])),
      changedAt: files.reduce((latest, file) => Math.max(latest, file.stats.ctimeMs), stats.ctimeMs),
      copyTo: async (folder) =>
        stats.isDirectory() ? copyFiles(files, folder) : (await import('./archive.js')).extractArchive(path, folder),
    };
  } catch (error) {
    return { path, fingerprint: digest(errorMessage(error)), changedAt: Infinity, copyTo: () => Promise.reject(error) };
  }
}

async function copyFiles(files: readonly ApplicationFile[], folder: string): Promise<void> {
  for (const { name, path, stats } of files) {
    const copy = join(folder, name);
    await mkdir(dirname(copy), { recursive: true });
    await copyFile(path, copy, constants.COPYFILE_FICLONE);
    await chmod(copy, (stats.mode & 0o555) | 0o400);
  }
}
