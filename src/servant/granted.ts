import { existsSync, lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { isDatabaseUrl, resolveDatabase } from '../database/resolve-database.js';
import type { Confinement } from '../engine/confinement.js';
import { SPOOL_FOLDER } from '../job/data-sets.js';
import { dataSetMessages } from '../messages/catalogue/data-sets.js';
import { securityMessages } from '../messages/catalogue/security.js';
import { InvalidInputError } from '../messages/errors.js';
import type { JobSource } from '../repository/instances.js';
import { matchesPattern, parseName, quoted } from '../zos/data-sets/names.js';
import type { RunOptions } from './protocol.js';

const MAX_LINKS = 40;

/** Where opening the path would lead, even if nothing is there yet. */
function destination(path: string, links = 0): string {
  try {
    return realpathSync(path);
  } catch {
    const inFolder = join(destination(dirname(path), links), basename(path));
    return isLink(inFolder) && links < MAX_LINKS
      ? destination(resolve(dirname(inFolder), readlinkSync(inFolder)), links + 1)
      : inFolder;
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    return false;
  }
}

const isBelow = (path: string, folder: string) => path.startsWith(join(destination(folder), sep));

/** What server.xml grants an application. Data source names need no check: only granted ones are configured. */
export function grantsOf(
  source: JobSource,
  { folders, dataSets = [] }: NonNullable<RunOptions['confinement']>,
): Confinement {
  const checkDataPath = (path: string) => {
    const real = destination(path);
    const isGrantedFolder = folders.some((folder) => destination(folder) === real);
    // It would be taken for a new file, with work files beside it.
    if (isGrantedFolder && !existsSync(real)) throw new InvalidInputError(securityMessages.grantedFolderMissing(path));
    const isSpool = real.split(sep).includes(SPOOL_FOLDER);
    if (isSpool || !(isGrantedFolder || folders.some((folder) => isBelow(real, folder))))
      throw new InvalidInputError(securityMessages.pathNotGranted(path, source.appName, folders));
    // GnuCOBOL looks for a called program in the work folder too.
    if (real.endsWith('.so')) throw new InvalidInputError(securityMessages.moduleNotGranted(path));
  };
  return {
    isSubmittedText: !source.deployed,
    checkDataPath,
    checkResourcePath(path) {
      if (!isBelow(join(destination(path), sep), source.appFolder))
        throw new InvalidInputError(securityMessages.resourceNotGranted(path));
    },
    checkDataSet(text) {
      const name = parseName(text);
      if (dataSets.some((pattern) => matchesPattern(name, pattern))) return;
      throw new InvalidInputError(dataSetMessages.notGranted(quoted(name), source.appName, dataSets));
    },
    checkDataSource(name) {
      if (!isDatabaseUrl(name)) return;
      const { file } = resolveDatabase(name, source.workFolder);
      if (file === undefined) throw new InvalidInputError(securityMessages.urlNotGranted(source.appName));
      checkDataPath(file);
    },
  };
}
