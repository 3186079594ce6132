import type { SqlRow } from '../../job/data-source.js';
import { compileObject } from '../../records/compile-object.js';
import { BoundedCache } from '../bounded-cache.js';
import { parserFor } from './postgres-values.js';

export interface Field {
  readonly name: string;
  readonly dataTypeID: number;
}

export type RowBuilder = (texts: readonly (string | null)[]) => SqlRow;

const builders = new BoundedCache<RowBuilder>(200);

function compile(fields: readonly Field[]): RowBuilder {
  // A second column of one name becomes `name:1`, as in a subquery of SQLite, and does not replace the first.
  const uses = new Map<string, number>();
  const members = fields.map(({ name, dataTypeID }, from) => {
    const earlier = uses.get(name) ?? 0;
    uses.set(name, earlier + 1);
    const parse = parserFor(dataTypeID);
    const convert = parse && ((text: string | null) => (text === null ? null : parse(text)));
    return { name: earlier === 0 ? name : `${name}:${earlier}`, from, convert };
  });
  return compileObject(members);
}

export function rowBuilder(fields: readonly Field[]): RowBuilder {
  const key = fields.map(({ name, dataTypeID }) => `${name}\0${dataTypeID}`).join('\0');
  return builders.get(key) ?? builders.add(key, compile(fields));
}
