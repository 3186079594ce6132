import { createWriteStream } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import yazl from 'yazl';
import { errorMessage } from '../../engine/failure.js';
import { applicationMessages } from '../../messages/catalogue/server.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { type ApplicationFile, sizeLimit } from './application-files.js';

const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const OWN_FOLDERS = ['jobs/', 'META-INF/', 'WEB-INF/'];

/** Nothing writes to a deployed file, but a script among them must still run. */
const readOnly = (mode: number): number => (mode & 0o100 ? 0o555 : 0o444);

/** It gets its name only when it is whole. */
export async function writeArchive(files: readonly ApplicationFile[], target: string): Promise<void> {
  const partial = join(dirname(target), `.${basename(target)}.${process.pid}`);
  await mkdir(dirname(target), { recursive: true });
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as Readable;
  zip.on('error', (error) => output.destroy(error));
  try {
    for (const { path, name } of files) zip.addFile(path, name);
    zip.end();
    await pipeline(output, createWriteStream(partial, { flush: true }));
    await rename(partial, target);
  } finally {
    await rm(partial, { force: true });
  }
}

/** The library refuses a name that is absolute or climbs out, and an entry that is not of its stated size. */
export async function extractArchive(archive: string, folder: string): Promise<void> {
  let zip: ZipFile | undefined;
  try {
    zip = await yauzl.openPromise(archive, { autoClose: false });
    const count = sizeLimit(archive);
    const entries: Entry[] = [];
    for await (const entry of zip.eachEntry()) {
      count(entry.uncompressedSize);
      if (!/\/$|^__MACOSX\//.test(entry.fileName)) entries.push(entry);
    }
    const wrapper = wrapperOf(entries.map(({ fileName }) => fileName));
    for (const entry of entries) await extractEntry(zip, entry, join(folder, entry.fileName.slice(wrapper.length)));
  } catch (error) {
    const isOurs =
      error instanceof BatchError ||
      /^E(NOSPC|DQUOT|ACCES|IO|MFILE)$/.test((error as NodeJS.ErrnoException).code ?? '');
    throw isOurs
      ? error
      : new InvalidInputError(applicationMessages.badArchive(archive, errorMessage(error).replace(/\.$/, '')));
  } finally {
    zip?.close();
  }
}

/** `zip -r payroll.zip payroll` puts everything in one folder. */
function wrapperOf(names: readonly string[]): string {
  const top = /^[^/]*\//.exec(names[0] ?? '')?.[0] ?? '';
  return !OWN_FOLDERS.includes(top) && names.every((name) => name.startsWith(top)) ? top : '';
}

async function extractEntry(zip: ZipFile, entry: Entry, path: string): Promise<void> {
  const mode = entry.externalFileAttributes >>> 16;
  if ((mode & FILE_TYPE) === SYMBOLIC_LINK) throw new Error(`${entry.fileName} is a symbolic link`);
  await mkdir(dirname(path), { recursive: true });
  // A copy that sets the file's length first, and fills it in any order, shows only in the checksums.
  async function* checked(pieces: AsyncIterable<Buffer>) {
    let checksum = 0;
    for await (const piece of pieces) {
      checksum = crc32(piece, checksum);
      yield piece;
    }
    if (checksum !== entry.crc32) throw new Error(`${entry.fileName} is damaged`);
  }
  await pipeline(
    await zip.openReadStreamPromise(entry),
    checked,
    createWriteStream(path, { flags: 'wx', mode: readOnly(mode) }),
  );
}
