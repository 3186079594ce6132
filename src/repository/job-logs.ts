import { defer } from './dialect/defer.js';
import { transact } from './dialect/transact.js';
import { JobEvents } from './events/job-events.js';
import { closeLogs, type LogOfThread, noteLogBlock } from './events/log-events.js';
import { lockExecution } from './executions.js';
import type { Tables } from './schema.js';

const PAGE_SIZE = 200;

/** Whole lines, one after another, of one part of an execution's log. */
export interface LogBlock {
  /** Below the execution's log folder: `part.1.log`, `load/0/part.1.log`. */
  readonly partPath: string;
  readonly text: string;
}

/** With no `part`, no event ever holds its lines. */
export interface NewLogBlock extends LogBlock {
  readonly part?: LogOfThread & { readonly partNumber: number };
}

/** `endedFolders` are the logs that get nothing after these blocks. */
export async function appendLogBlocks(
  tables: Tables,
  executionId: number,
  blocks: readonly NewLogBlock[],
  endedFolders: readonly string[] = [],
): Promise<void> {
  await transact(tables, async (tx) => {
    // Writers take turns, so that a follower never sees a block before one with a lower id.
    const hasEvents = typeof (await lockExecution(tx, executionId))?.TOPICROOT === 'string';
    const events = hasEvents ? await JobEvents.of(tx, executionId) : undefined;
    for (const { partPath, text, part } of blocks) {
      const row = { FK_JOBEXECID: executionId, PARTPATH: partPath, CONTENT: Buffer.from(text) };
      const insert = tx.insertInto('JOBLOGBLOCK').values(row);
      if (!events || !part) await defer(tx, insert);
      else await noteLogBlock(tx, events, part, (await insert.returning('BLOCKID').executeTakeFirstOrThrow()).BLOCKID);
    }
    if (events) for (const folder of endedFolders) await closeLogs(tx, events, folder);
  });
}

/** In the order of writing, from after block `afterId`. With `part`, only its blocks. */
export async function* logBlocks(
  tables: Tables,
  executionId: number,
  afterId = 0,
  part?: { readonly path: string; readonly lastId: number },
): AsyncGenerator<LogBlock & { id: number }> {
  let ofExecution = tables
    .selectFrom('JOBLOGBLOCK')
    .selectAll()
    .where('FK_JOBEXECID', '=', executionId)
    .orderBy('BLOCKID');
  if (part) ofExecution = ofExecution.where('PARTPATH', '=', part.path).where('BLOCKID', '<=', part.lastId);
  for (let after = afterId, isMore = true; isMore; ) {
    const page = await ofExecution.where('BLOCKID', '>', after).limit(PAGE_SIZE).execute();
    for (const row of page) {
      after = row.BLOCKID;
      yield { id: row.BLOCKID, partPath: row.PARTPATH, text: row.CONTENT.toString() };
    }
    isMore = page.length === PAGE_SIZE;
  }
}

/** 0 for an empty log. */
export async function lastLogBlockId(tables: Tables, executionId: number): Promise<number> {
  const last = tables.selectFrom('JOBLOGBLOCK').select(({ fn }) => fn.max('BLOCKID').as('id'));
  return (await last.where('FK_JOBEXECID', '=', executionId).executeTakeFirst())?.id ?? 0;
}

/** One file of a log, as far as it had been written when it was listed. */
export interface LogPart {
  readonly path: string;
  blocks(): AsyncIterable<LogBlock>;
}

/** The job's own parts in order, and then those of each flow and partition. */
export async function logParts(tables: Tables, executionId: number): Promise<LogPart[]> {
  const rows = await tables
    .selectFrom('JOBLOGBLOCK')
    .select((row) => ['PARTPATH as path', row.fn.min('BLOCKID').as('firstId'), row.fn.max('BLOCKID').as('lastId')])
    .where('FK_JOBEXECID', '=', executionId)
    .groupBy('PARTPATH')
    .execute();
  const folderOf = ({ path }: { path: string }) => path.slice(0, path.lastIndexOf('/') + 1);
  return rows
    .sort((a, b) => folderOf(a).localeCompare(folderOf(b), 'en', { numeric: true }) || a.firstId - b.firstId)
    .map((part) => ({ path: part.path, blocks: () => logBlocks(tables, executionId, part.firstId - 1, part) }));
}

export async function deleteLogBlocks(tables: Tables, executionId: number): Promise<void> {
  await tables.deleteFrom('JOBLOGBLOCK').where('FK_JOBEXECID', '=', executionId).execute();
}
