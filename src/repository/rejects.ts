import type { Phase, Reject } from '../engine/checkpoint.js';
import { TOP_LEVEL } from '../engine/runtime.js';
import type { RejectColumns, Tables } from './schema.js';

const ROWS_PER_STATEMENT = 100;
const PAGE_SIZE = 1000;

export function rejectColumns({ raw, ...reject }: Reject): RejectColumns {
  return {
    FK_STEPEXECID: reject.stepExecutionId,
    RECORDNUM: reject.recordNumber,
    PHASE: reject.phase,
    INPUTPOSITION: reject.position,
    RAWTYPE: raw === null ? null : typeof raw === 'string' ? 'text' : 'bytes',
    RAWDATA: raw === null ? null : Buffer.from(raw),
    CAUSE: reject.cause,
  };
}

export function rejectOf(row: RejectColumns): Reject {
  return {
    stepExecutionId: row.FK_STEPEXECID,
    recordNumber: row.RECORDNUM,
    phase: row.PHASE as Phase,
    position: row.INPUTPOSITION,
    raw: row.RAWTYPE === 'text' ? (row.RAWDATA?.toString() ?? '') : row.RAWDATA,
    cause: row.CAUSE,
  };
}

export async function insertRejects(tables: Tables, rejects: readonly Reject[]): Promise<void> {
  for (let start = 0; start < rejects.length; start += ROWS_PER_STATEMENT) {
    await tables
      .insertInto('REJECTEDRECORD')
      .values(rejects.slice(start, start + ROWS_PER_STATEMENT).map(rejectColumns))
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
}

export interface RejectRecord extends Reject {
  readonly executionId: number;
  readonly stepName: string;
  readonly partition: number | null;
}

/** Those of every execution of an instance: step by step, and within a step in the order of its input. */
export async function* rejectsOfInstance(tables: Tables, instanceId: number): AsyncGenerator<RejectRecord> {
  const threads = await tables
    .selectFrom('STEPTHREADEXECUTION')
    .innerJoin('JOBEXECUTION', 'JOBEXECID', 'FK_JOBEXECID')
    .select(['STEPEXECID', 'STEPNAME', 'PARTNUM', 'JOBEXECID'])
    .where('FK_JOBINSTANCEID', '=', instanceId)
    .orderBy('STEPEXECID')
    .execute();
  const steps = [...new Set(threads.map((thread) => thread.STEPNAME))];
  threads.sort((a, b) => steps.indexOf(a.STEPNAME) - steps.indexOf(b.STEPNAME) || a.PARTNUM - b.PARTNUM);

  for (const { STEPEXECID, STEPNAME, PARTNUM, JOBEXECID } of threads) {
    const origin = { executionId: JOBEXECID, stepName: STEPNAME, partition: PARTNUM === TOP_LEVEL ? null : PARTNUM };
    const ofThread = tables.selectFrom('REJECTEDRECORD').selectAll().where('FK_STEPEXECID', '=', STEPEXECID);
    for (let after: number | undefined = 0; after !== undefined; ) {
      const page: RejectColumns[] = await ofThread
        .where('RECORDNUM', '>', after)
        .orderBy('RECORDNUM')
        .limit(PAGE_SIZE)
        .execute();
      for (const row of page) yield { ...origin, ...rejectOf(row) };
      after = page[PAGE_SIZE - 1]?.RECORDNUM;
    }
  }
}
