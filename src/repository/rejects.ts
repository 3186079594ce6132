import type { Phase, Reject } from '../engine/checkpoint.js';
import { TOP_LEVEL } from '../engine/runtime.js';
import { jsonBytes, parseJson } from './columns.js';
import type { RejectColumns, Tables } from './schema.js';

const ROWS_PER_STATEMENT = 100;
const PAGE_SIZE = 1000;

/** A masked record has the type of its raw one, and bytes are in base64. */
type Details = Pick<Reject, 'envelope' | 'repeated' | 'consumed'> & { readonly masked?: string | null };

export function rejectColumns({ raw, masked, envelope, repeated, consumed, ...reject }: Reject): RejectColumns {
  const details: Details = {
    masked: masked instanceof Uint8Array ? Buffer.from(masked).toString('base64') : masked,
    envelope,
    repeated,
    consumed,
  };
  return {
    FK_STEPEXECID: reject.stepExecutionId,
    RECORDNUM: reject.recordNumber,
    PHASE: reject.phase,
    INPUTPOSITION: reject.position,
    RAWTYPE: raw === null ? null : typeof raw === 'string' ? 'text' : 'bytes',
    RAWDATA: raw === null ? null : Buffer.from(raw),
    CAUSE: reject.cause,
    DETAILS: Object.values(details).every((detail) => detail === undefined) ? null : jsonBytes(details),
  };
}

export function rejectOf(row: RejectColumns): Reject {
  const { masked, ...details } = parseJson<Details>(row.DETAILS) ?? {};
  return {
    stepExecutionId: row.FK_STEPEXECID,
    recordNumber: row.RECORDNUM,
    phase: row.PHASE as Phase,
    position: row.INPUTPOSITION,
    raw: row.RAWTYPE === 'text' ? (row.RAWDATA?.toString() ?? '') : row.RAWDATA,
    cause: row.CAUSE,
    ...(masked !== undefined && { masked: masked && row.RAWTYPE === 'bytes' ? Buffer.from(masked, 'base64') : masked }),
    ...details,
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
  /** Its step has since run again from the beginning, and has met the record again. */
  readonly superseded?: true;
}

/** Those of every execution of an instance: step by step, and within a step in the order of its input. */
export async function* rejectsOfInstance(tables: Tables, instanceId: number): AsyncGenerator<RejectRecord> {
  const threads = await tables
    .selectFrom('STEPTHREADEXECUTION')
    .innerJoin('JOBEXECUTION', 'JOBEXECID', 'FK_JOBEXECID')
    .select(['STEPEXECID', 'STEPNAME', 'PARTNUM', 'JOBEXECID', 'GENERATION', 'M_COMMIT'])
    .where('FK_JOBINSTANCEID', '=', instanceId)
    .orderBy('STEPEXECID')
    .execute();
  const steps = [...new Set(threads.map((thread) => thread.STEPNAME))];
  threads.sort((a, b) => steps.indexOf(a.STEPNAME) - steps.indexOf(b.STEPNAME) || a.PARTNUM - b.PARTNUM);

  // Partitions count their generations apart from their step. One that committed nothing, as a bypass, replaces none.
  const series = ({ STEPNAME, PARTNUM }: (typeof threads)[number]) => `${PARTNUM === TOP_LEVEL} ${STEPNAME}`;
  const newest = new Map<string, number>();
  for (const thread of threads.filter(({ M_COMMIT }) => M_COMMIT > 0))
    newest.set(series(thread), Math.max(newest.get(series(thread)) ?? 0, thread.GENERATION));

  for (const thread of threads) {
    const { STEPEXECID, STEPNAME, PARTNUM, JOBEXECID, GENERATION } = thread;
    const origin = {
      executionId: JOBEXECID,
      stepName: STEPNAME,
      partition: PARTNUM === TOP_LEVEL ? null : PARTNUM,
    };
    const wasRerun = GENERATION < (newest.get(series(thread)) ?? 0);
    const ofThread = tables.selectFrom('REJECTEDRECORD').selectAll().where('FK_STEPEXECID', '=', STEPEXECID);
    for (let after: number | undefined = 0; after !== undefined; ) {
      const page: RejectColumns[] = await ofThread
        .where('RECORDNUM', '>', after)
        .orderBy('RECORDNUM')
        .limit(PAGE_SIZE)
        .execute();
      for (const reject of page.map(rejectOf))
        yield { ...origin, ...reject, ...(wasRerun && !reject.consumed && { superseded: true }) };
      after = page[PAGE_SIZE - 1]?.RECORDNUM;
    }
  }
}
