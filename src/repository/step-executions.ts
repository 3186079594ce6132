import type { Selectable } from 'kysely';
import { type Balance, balanceOf, type Counts, metricsOf, sumCounts } from '../engine/checkpoint.js';
import type { Failure } from '../engine/failure.js';
import { TOP_LEVEL } from '../engine/runtime.js';
import { revive, type Snapshot } from '../engine/state-codec.js';
import type { StepExecution } from '../job/status.js';
import { countsOf, optionalTimeOf, parseJson, statusOf, timeOf } from './columns.js';
import type { StepThreadExecutionTable, Tables } from './schema.js';

type Row = Selectable<StepThreadExecutionTable>;

export interface ThreadRecord extends StepExecution {
  readonly executionId: number;
  readonly balance: Balance;
  /** The share of the input that is committed, from 0 to 1, where the reader can tell. */
  readonly progress: number | null;
  readonly failure: Failure | null;
}

export interface StepRecord extends ThreadRecord {
  readonly partitions: readonly (ThreadRecord & { readonly partitionNumber: number })[];
}

export function threadOf(row: Row, counts: Counts = countsOf(row)): ThreadRecord {
  return {
    stepExecutionId: row.STEPEXECID,
    executionId: row.FK_JOBEXECID,
    stepName: row.STEPNAME,
    batchStatus: statusOf(row.BATCHSTATUS),
    exitStatus: row.EXITSTATUS,
    startTime: timeOf(row.STARTTIME),
    endTime: optionalTimeOf(row.ENDTIME),
    metrics: metricsOf(counts),
    balance: balanceOf(counts),
    progress: row.PROGRESS,
    persistentUserData: revive(parseJson<Snapshot>(row.USERDATA)),
    failure: parseJson<Failure>(row.FAILURE),
  };
}

/** In the order in which they started. A partitioned step's counts are the sum of its partitions'. */
export async function stepsOfExecution(tables: Tables, executionId: number): Promise<StepRecord[]> {
  const rows = await tables
    .selectFrom('STEPTHREADEXECUTION')
    .selectAll()
    .where('FK_JOBEXECID', '=', executionId)
    .orderBy('STEPEXECID')
    .execute();

  return rows
    .filter((row) => row.PARTNUM === TOP_LEVEL)
    .map((step) => {
      if (step.ISPARTITIONEDSTEP === 0) return { ...threadOf(step), partitions: [] };
      const parts = rows
        .filter((row) => row.FK_TOPLVL_STEPEXECID === step.STEPEXECID)
        .sort((a, b) => a.PARTNUM - b.PARTNUM);
      const partitions = parts.map((row) => ({ ...threadOf(row), partitionNumber: row.PARTNUM }));
      return { ...threadOf(step, sumCounts(parts.map(countsOf))), partitions };
    });
}

/** Undefined for a partition's id. */
export async function findStep(tables: Tables, stepExecutionId: number): Promise<StepRecord | undefined> {
  const row = await tables
    .selectFrom('STEPTHREADEXECUTION')
    .select('FK_JOBEXECID')
    .where('STEPEXECID', '=', stepExecutionId)
    .executeTakeFirst();
  const steps = row ? await stepsOfExecution(tables, row.FK_JOBEXECID) : [];
  return steps.find((step) => step.stepExecutionId === stepExecutionId);
}
