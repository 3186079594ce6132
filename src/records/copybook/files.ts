import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { copybookMessages } from '../../messages/catalogue/records.js';
import { codePage } from '../code-pages.js';
import { CopybookError } from '../errors.js';

const MAX_BYTES = 4 * 1024 * 1024;
const EXTENSIONS = ['', '.cpy', '.copy', '.cbl', '.cob', '.txt'];

/** Reads UTF-8, UTF-16, Latin-1 or EBCDIC, the last also as 80-byte cards with no line ends. */
export function readCopybookFile(path: string): string {
  const bytes = readBytes(path);
  if (bytes.length % 2 === 0) {
    if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le');
    if (bytes[0] === 0xfe && bytes[1] === 0xff) return bytes.swap16().toString('utf16le');
  }
  if (bytes.includes(0x20) || !bytes.includes(0x40)) return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const text = codePage('1047').decode(bytes);
  return /[\n\u0085]/.test(text) ? text : text.replace(/.{80}/gs, '$&\n');
}

function readBytes(path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_BYTES) return readFileSync(path);
  } catch (cause) {
    throw new CopybookError(copybookMessages.unreadable(path, (cause as Error).message), { cause });
  }
  throw new CopybookError(copybookMessages.limit(path, 'bytes', MAX_BYTES));
}

/** Looks beside the copying file and then along the copy path, in any letter case and with the usual extensions. */
export function findMember(
  member: string,
  library: string | undefined,
  copier: string,
  copyPath: readonly string[],
  where: string,
): string {
  const roots = [dirname(copier), ...copyPath];
  const folders = library ? [...roots.map((root) => join(root, library)), ...roots] : roots;
  for (const wanted of isAbsolute(member) ? [member] : folders.map((folder) => join(folder, member))) {
    const names = filesIn(dirname(wanted));
    for (const spelling of EXTENSIONS.map((extension) => basename(wanted) + extension)) {
      const name = names.includes(spelling)
        ? spelling
        : names.find((each) => each.toLowerCase() === spelling.toLowerCase());
      if (name) return join(dirname(wanted), name);
    }
  }
  throw new CopybookError(copybookMessages.noMember(where, member, folders));
}

function filesIn(folder: string): string[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.filter((entry) => !entry.isDirectory()).map((entry) => entry.name);
  } catch {
    return [];
  }
}
