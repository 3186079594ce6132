import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { ArtifactContext } from '../../job/context.js';
import { Settings } from '../../job/settings.js';
import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { CobolOptions } from './index.js';

const SHARED = ['program', 'library', 'secondUnitOfWork', 'amode', 'codepage', 'successCodes'];
/** These choose the code that runs, or the storage that it is given. */
const DEPLOYED_ONLY = ['program', 'library', 'source', 'copyPath', 'secondUnitOfWork', 'amode'];

export function cobolSettings(owner: string, context: ArtifactContext, own: readonly string[]) {
  const supplied = DEPLOYED_ONLY.find((name) => context.segments[name]?.some((segment) => segment.supplied));
  if (supplied) throw new InvalidInputError(cobolMessages.notDeployed(owner, supplied));
  const settings = new Settings(owner, context.properties).allowOnly([...own, ...SHARED]);
  const options: CobolOptions = {
    library: settings.optional('library'),
    secondUnitOfWork: settings.boolean('secondUnitOfWork'),
    amode: settings.choice('amode', ['31', '64']) === '31' ? 31 : 64,
    codepage: settings.optional('codepage'),
  };
  return { settings, options };
}

export function libraryFolders(context: ArtifactContext, { library }: CobolOptions): string[] {
  if (library !== undefined) return library.split(delimiter).map((folder) => context.resourcePath(folder));
  // Not `resourcePath('cobol')`, which falls back on the work folder, where requests can write.
  return [join(context.resourcePath('.'), 'cobol')].filter(existsSync);
}
