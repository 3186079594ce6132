import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { waitMessages } from '../../messages/catalogue/late-work.js';
import { FileError } from '../../messages/errors.js';

/** A network file system gives the last two while a file is replaced, or its server restarts. */
const ABSENT = ['ENOENT', 'ENOTDIR', 'ESTALE', 'EIO'];

export interface ArrivalRules {
  readonly path: string;
  readonly marker: string | undefined;
  readonly quietMs: number;
  readonly allowsEmpty: boolean;
}

/** `isSettling` says that only the quiet period is left. */
export type Sight = { readonly bytes: number } | { readonly state: string; readonly isSettling?: boolean };

async function find(path: string): Promise<Stats | undefined> {
  const found = await stat(path).catch((cause: NodeJS.ErrnoException) => {
    if (ABSENT.includes(cause.code ?? '')) return undefined;
    throw new FileError(waitMessages.cannotLook(path, cause.code ?? cause.message), { cause });
  });
  if (found && !found.isFile()) throw new FileError(waitMessages.notAFile(path));
  return found;
}

/** Tells whether a file is whole. Quiet is what it has seen itself, since a sender sets a file's time as it likes. */
export class Arrival {
  readonly #rules: ArrivalRules;
  #seen: { readonly stamp: string; readonly since: number } | undefined;

  constructor(rules: ArrivalRules) {
    this.#rules = rules;
  }

  async look(): Promise<Sight> {
    const { path, marker, quietMs, allowsEmpty } = this.#rules;
    // Before the look, so that a pause of this process does not count as the file's quiet.
    const askedAt = performance.now();
    // The marker first, so that the file which is then seen is the one that it vouches for.
    const mark = marker === undefined ? undefined : await find(marker);
    const file = await find(path);
    const stamp = file ? [file.ino, file.size, file.mtimeMs, file.ctimeMs].join() : '';
    if (this.#seen?.stamp !== stamp) this.#seen = { stamp, since: performance.now() };

    if (!file) return { state: 'it is not there' };
    if (marker !== undefined && !mark) return { state: `its marker ${marker} is not there` };
    if (mark && mark.mtimeMs < file.mtimeMs)
      return { state: `its marker ${marker} is older than it, and must be written again when the file is whole` };
    if (file.size === 0 && !allowsEmpty) return { state: 'it is empty, and "allowEmpty" is not true' };
    if (quietMs > 0 && askedAt - this.#seen.since < quietMs)
      return { state: 'it may still be growing', isSettling: true };
    return { bytes: file.size };
  }
}
