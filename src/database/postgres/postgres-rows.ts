import type { SqlRow } from '../../job/data-source.js';
import { compileObject } from '../../records/compile-object.js';
import { BoundedCache } from '../bounded-cache.js';
import { readerFor } from './postgres-values.js';
import type { RowCursor } from './row-cursor.js';

export interface Field {
  readonly name: string;
  readonly dataTypeID: number;
}

export type RowBuilder = (cursor: RowCursor) => SqlRow;

const builders = new BoundedCache<RowBuilder>(200);

function compile(fields: readonly Field[]): RowBuilder {
  // A second column of one name becomes `name:1`, as in a subquery of SQLite, and does not replace the first.
  const uses = new Map<string, number>();
  const members = fields.map(({ name, dataTypeID }) => {
    const earlier = uses.get(name) ?? 0;
    uses.set(name, earlier + 1);
    return { name: earlier === 0 ? name : `${name}:${earlier}`, read: readerFor(dataTypeID) };
  });
  return compileObject<RowCursor>(members);
}

export function rowBuilder(fields: readonly Field[]): RowBuilder {
  const key = fields.map(({ name, dataTypeID }) => `${name}\0${dataTypeID}`).join('\0');
  return builders.get(key) ?? builders.add(key, compile(fields));
}
