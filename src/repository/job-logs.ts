import type { Tables } from './schema.js';

const PAGE_SIZE = 200;

/** Whole lines, one after another, of one part of an execution's log. */
export interface LogBlock {
  /** Below the execution's log folder: `part.1.log`, `load/0/part.1.log`. */
  readonly partPath: string;
  readonly text: string;
}

export async function appendLogBlocks(tables: Tables, executionId: number, blocks: readonly LogBlock[]): Promise<void> {
  await tables.transaction().execute(async (tx) => {
    for (const { partPath, text } of blocks) {
      const row = { FK_JOBEXECID: executionId, PARTPATH: partPath, CONTENT: Buffer.from(text) };
      await tx.insertInto('JOBLOGBLOCK').values(row).execute();
    }
  });
}

/** In the order of writing, from after block `afterId`. */
export async function* logBlocks(
  tables: Tables,
  executionId: number,
  afterId = 0,
): AsyncGenerator<LogBlock & { id: number }> {
  const ofExecution = tables
    .selectFrom('JOBLOGBLOCK')
    .selectAll()
    .where('FK_JOBEXECID', '=', executionId)
    .orderBy('BLOCKID');
  for (let after = afterId, isMore = true; isMore; ) {
    const page = await ofExecution.where('BLOCKID', '>', after).limit(PAGE_SIZE).execute();
    for (const row of page) {
      after = row.BLOCKID;
      yield { id: row.BLOCKID, partPath: row.PARTPATH, text: row.CONTENT.toString() };
    }
    isMore = page.length === PAGE_SIZE;
  }
}
