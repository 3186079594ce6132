// What the emulating commands share: the system's folder, and files as people save or download them.
import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { systemMessages } from '../../messages/catalogue/zos.js';
import { InvalidInputError } from '../../messages/errors.js';
import { packageFolder } from '../../server/own-package.js';
import { decodeControl } from '../../streams/sort/control-cards.js';
import type { Library } from '../../zos/emulation/jcl/convert.js';
import { readStatements } from '../../zos/emulation/jcl/statements.js';
import { systemFolder } from '../../zos/emulation/system-folder.js';
import { isEmulated, systemCodePage } from '../../zos/system.js';
import { readGivenFile } from '../remote/access.js';

const MAX_FILE_BYTES = 4 * 2 ** 20;

export function chooseSystem(home: string | undefined): void {
  if (!isEmulated) throw new InvalidInputError(systemMessages.onlyOnLinux());
  process.env.ZBATCH_ZOS_DIR = home === undefined ? systemFolder() : resolve(home, 'zos');
}

export function readCards(file: string): string {
  if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > MAX_FILE_BYTES)
    throw new InvalidInputError(systemMessages.tooLarge(file, MAX_FILE_BYTES / 2 ** 20));
  const bytes = readGivenFile(file);
  // ASCII with no blank would otherwise be taken for EBCDIC.
  const text = bytes.every((byte) => byte > 0 && byte < 0x80)
    ? bytes.toString()
    : decodeControl(bytes, systemCodePage());
  return text.replaceAll('\u00a0', ' ');
}

/** The system's own members hide those that come with zbatch. */
export const procedureLibrary: Library = (member) => {
  const file = [systemFolder('proclib'), join(packageFolder, 'jcl')]
    .flatMap((folder) => [join(folder, member), join(folder, `${member}.jcl`)])
    .find(existsSync);
  return file === undefined ? undefined : readStatements(readCards(file), file);
};
