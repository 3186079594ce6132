import { fileMessages } from '../../messages/catalogue/files.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';

/** `Account ID`, `account_id` and `accountId` are the same name. */
export function looseName(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]+/g, '');
}

/** Such a header is a record, taken for one. Its cells may be sensitive, and they name no field. */
export const holdsAccountNumber = (header: readonly string[]): boolean => header.some((cell) => /\d{9}/.test(cell));

/** The position of the column that a job calls `name`. An exact match wins over a loose one. */
export function findColumn(header: readonly string[], name: string, path: string): number {
  const where = (same: (cell: string) => boolean) => header.flatMap((cell, index) => (same(cell) ? [index] : []));
  const exact = where((cell) => cell === name);
  const [index, another] = exact.length > 0 ? exact : where((cell) => looseName(cell) === looseName(name));
  if (index === undefined) {
    if (holdsAccountNumber(header)) throw new InvalidInputError(fileMessages.noHeader(path, name));
    throw new InvalidInputError(fileMessages.noSuchColumn(path, name, didYouMean(name, header), header));
  }
  if (another !== undefined)
    throw new InvalidInputError(fileMessages.duplicateColumn(path, name, index + 1, another + 1));
  return index;
}

/** Empty cells at the end are no columns. One before them is named for its position. */
export function headerNames(cells: readonly string[]): string[] {
  const names = cells.map((cell) => cell.normalize('NFC').replace(/\s+/g, ' ').trim());
  const count = names.findLastIndex((name) => name !== '') + 1;
  return names.slice(0, count).map((name, index) => name || `column${index + 1}`);
}
