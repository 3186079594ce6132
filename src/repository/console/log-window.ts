import { sql } from 'kysely';
import type { LogBlock } from '../job-logs.js';
import type { Tables } from '../schema.js';

/** A block is anything from one line to megabytes, so their sizes are read first. */
const SIZES_AT_ONCE = 500;
const BYTES_AT_ONCE = 512 * 1024;

export interface NumberedBlock extends LogBlock {
  readonly id: number;
}

export type Direction = 'newer' | 'older';

/** The blocks from `lowest` to `highest`, starting at either end. Little is read beyond what is taken. */
export async function* blocksBetween(
  tables: Tables,
  executionId: number,
  [lowest, highest]: readonly [number, number],
  direction: Direction,
): AsyncGenerator<NumberedBlock> {
  const between = (low: number, high: number) =>
    tables
      .selectFrom('JOBLOGBLOCK')
      .where('FK_JOBEXECID', '=', executionId)
      .where('BLOCKID', '>=', low)
      .where('BLOCKID', '<=', high)
      .orderBy('BLOCKID', direction === 'newer' ? 'asc' : 'desc');

  for (let [low, high] = [lowest, highest]; low <= high; ) {
    const sized = between(low, high).select(['BLOCKID as id', sql<number>`LENGTH(CONTENT)`.as('bytes')]);
    const sizes = await sized.limit(SIZES_AT_ONCE).execute();
    for (const ids of batchesOf(sizes)) {
      const rows = await between(Math.min(...ids), Math.max(...ids))
        .selectAll()
        .execute();
      for (const row of rows) yield { id: row.BLOCKID, partPath: row.PARTPATH, text: row.CONTENT.toString() };
    }
    const last = sizes[SIZES_AT_ONCE - 1]?.id;
    if (last === undefined) return;
    [low, high] = direction === 'newer' ? [last + 1, high] : [low, last - 1];
  }
}

function* batchesOf(sizes: readonly { readonly id: number; readonly bytes: number }[]): Generator<number[]> {
  let [ids, total]: [number[], number] = [[], 0];
  for (const { id, bytes } of sizes) {
    ids.push(id);
    total += bytes;
    if (total < BYTES_AT_ONCE) continue;
    yield ids;
    [ids, total] = [[], 0];
  }
  if (ids.length > 0) yield ids;
}
