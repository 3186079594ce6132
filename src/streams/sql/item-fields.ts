import { types } from 'node:util';
import { sqlStreamMessages } from '../../messages/catalogue/database.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { Decimal } from '../../records/decimal.js';

export type Group = Readonly<Record<string, unknown>>;

/** A field of one item. A group's or an array's members are fields too. */
export interface Field {
  readonly key: string;
  /** The path from the top, joined by dots. An array's elements count from 1, as in COBOL. */
  readonly name: string;
  readonly spellings: readonly string[];
  readonly value: unknown;
  readonly members: readonly Field[] | undefined;
}

/** The same for `ACCT-ID`, `acct_id`, `acctId` and `Acct ID`. */
export const looseName = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, member: unknown) => (typeof member === 'bigint' ? String(member) : member));
}

export function isGroup(value: unknown): value is Group {
  if (typeof value !== 'object' || value === null || value instanceof Decimal) return false;
  // The other checks leave JavaScript, and cost more than the rest of a row.
  if (value.constructor === Object) return true;
  return !ArrayBuffer.isView(value) && !types.isDate(value) && !types.isMap(value) && !types.isSet(value);
}

export function fieldsOf(group: Group, above: readonly string[] = []): Field[] {
  return Object.entries(group).map(([key, value]) => {
    const path = [...above, Array.isArray(group) ? String(Number(key) + 1) : key];
    // The depth limit also ends an object that contains itself.
    return {
      key,
      name: path.join('.'),
      spellings: spellingsOf(path),
      value,
      members: isGroup(value) && path.length < 50 ? fieldsOf(value, path) : undefined,
    };
  });
}

export const allFields = (fields: readonly Field[]): Field[] =>
  fields.flatMap((field) => [field, ...allFields(field.members ?? [])]);

/** An item that is an array, or a single value, has positions and no names. */
export const isPositional = (fields: readonly Field[]): boolean => fields.every(({ key, name }) => key !== name);

export const nameOf = ({ name }: Field): string => name;

/** What a field answers to, best first: its whole path, each shorter ending of it, and `amount_2` for `lines.2.amount`. */
function spellingsOf(path: readonly string[]): string[] {
  const isIndex = (name: string) => /^\d+$/.test(name);
  const endings = path
    .map((_, start) => path.slice(start))
    .filter(([first = ''], start) => start === 0 || !isIndex(first));
  const subscripted = [path.findLast((name) => !isIndex(name)) ?? '', ...path.filter(isIndex)];
  return [...endings, subscripted].map((names) => looseName(names.join('')));
}

type Match = (field: Field, wanted: string, loose: string) => boolean;

/** The ways in which a name can mean a field, closest first. */
export const MATCHES: readonly Match[] = [
  (field, wanted) => field.name === wanted,
  (field, _, loose) => loose !== '' && field.spellings[0] === loose,
  (field, _, loose) => loose !== '' && field.spellings.includes(loose),
];

export function fieldsCalled(candidates: readonly Field[], wanted: string, matches = MATCHES): Field[] {
  const loose = looseName(wanted);
  const found = matches.map((match) => candidates.filter((field) => match(field, wanted, loose)));
  return found.find((fields) => fields.length > 0) ?? [];
}

export function findField(candidates: readonly Field[], wanted: string, matches = MATCHES): Field | undefined {
  const found = fieldsCalled(candidates, wanted, matches);
  if (found.length > 1) throw new InvalidInputError(sqlStreamMessages.ambiguousField(wanted, found.map(nameOf)));
  return found[0];
}

export function requireField(fields: readonly Field[], wanted: string): Field {
  const field = findField(allFields(fields), wanted);
  if (field) return field;
  throw missingField(fields, wanted);
}

export function missingField(fields: readonly Field[], wanted: string): InvalidInputError {
  const names = allFields(fields).map(nameOf);
  return new InvalidInputError(sqlStreamMessages.noField(wanted, didYouMean(wanted, names), names.slice(0, 50)));
}
