// What IDCAMS does on z/OS, and the C library cannot. native/emulation/datasets knows the same layout.

import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dataSetMessages } from '../../messages/catalogue/data-sets.js';
import { InvalidInputError } from '../../messages/errors.js';
import { systemFolder } from '../emulation/system-folder.js';
import { isEmulated } from '../system.js';

export interface CatalogEntry {
  readonly name: string;
  readonly dsorg: 'PS' | 'PO' | 'KS' | 'GDG';
  readonly recfm: string;
  readonly lrecl: number;
  readonly blksize: number;
  /** In tracks. */
  readonly primary: number;
  readonly secondary: number;
  readonly keylen: number;
  readonly keyoff: number;
  readonly limit: number;
}

const onVolume = (...parts: string[]) => systemFolder('datasets', ...parts);

export function prepareVolume(): void {
  process.env.ZBATCH_ZOS_DIR = systemFolder();
  for (const part of ['catalog', 'data', 'locks']) mkdirSync(onVolume(part), { recursive: true, mode: 0o770 });
}

export function listCatalog(): CatalogEntry[] {
  if (!isEmulated) throw new InvalidInputError(dataSetMessages.onlyEmulated('Listing the catalogue', 'LISTCAT'));
  const names = existsSync(onVolume('catalog')) ? readdirSync(onVolume('catalog')) : [];
  return names
    .filter((name) => !name.startsWith('.'))
    .sort()
    .flatMap((name) => {
      const { pending, ...entry } = JSON.parse(readFileSync(onVolume('catalog', name), 'utf8'));
      return pending ? [] : { name, ...entry };
    });
}

export function defineGroup(base: string, limit: number): void {
  if (!isEmulated) throw new InvalidInputError(dataSetMessages.onlyEmulated('Defining a group', 'DEFINE GDG'));
  prepareVolume();
  const none = { lrecl: 0, blksize: 0, primary: 0, secondary: 0, keylen: 0, keyoff: 0 };
  const entry = { dsorg: 'GDG', recfm: 'U', ...none, limit, pending: 0 };
  writeFileSync(onVolume('catalog', base), `${JSON.stringify(entry)}\n`, { flag: 'wx' });
}

/** Its generations stay. */
export const deleteGroup = (base: string): void => rmSync(onVolume('catalog', base));
