// On PostgreSQL a checkpoint and its fence are one statement, which is compiled once: a step that writes files waits
// for it after every chunk.
import type { CompiledQuery } from 'kysely';
import type { Checkpoint } from '../engine/checkpoint.js';
import type { ThreadKey } from '../engine/runtime.js';
import { checkpointColumns, jsonBytes, RUNNING_CODES, timestamp } from './columns.js';
import { withoutNul } from './dialect/fit-values.js';
import type { ExecutionIds } from './executions.js';
import type { Tables } from './schema.js';

const valuesOf = ({ stepName, partition }: ThreadKey, checkpoint: Checkpoint) => ({
  now: timestamp(),
  stepName: withoutNul(stepName),
  partition,
  data: jsonBytes(checkpoint),
  stepExecutionId: checkpoint.stepExecutionId,
  ...checkpointColumns(checkpoint),
});

type Values = ReturnType<typeof valuesOf>;

/** Stands for one of the `Values` in the compiled statement. */
class Slot {
  constructor(readonly name: keyof Values) {}
}

function compile(tables: Tables, { instanceId, executionId }: ExecutionIds, names: (keyof Values)[]): CompiledQuery {
  const slots = Object.fromEntries(names.map((name) => [name, new Slot(name)])) as unknown as Values;
  const { now, stepName, partition, data, stepExecutionId, ...columns } = slots;
  return tables
    .with('owner', (db) =>
      db
        .updateTable('JOBEXECUTION')
        .set({ UPDATETIME: now })
        .where('JOBEXECID', '=', executionId)
        .where('BATCHSTATUS', 'in', RUNNING_CODES)
        .returning('JOBEXECID'),
    )
    .with('thread', (db) =>
      db
        .updateTable('STEPTHREADINSTANCE')
        .set({ CHECKPOINTDATA: data })
        .where((row) => row.and({ FK_JOBINSTANCEID: instanceId, STEPNAME: stepName, PARTNUM: partition }))
        .where((row) => row.exists(row.selectFrom('owner').selectAll())),
    )
    .updateTable('STEPTHREADEXECUTION')
    .set(columns)
    .where('STEPEXECID', '=', stepExecutionId)
    .where((row) => row.exists(row.selectFrom('owner').selectAll()))
    .compile();
}

/** Gives a function that saves a checkpoint in a transaction, or gives false if the execution no longer runs. */
export function checkpointStatement(ids: ExecutionIds) {
  let compiled: CompiledQuery | undefined;
  return async (tx: Tables, key: ThreadKey, checkpoint: Checkpoint): Promise<boolean> => {
    const values = valuesOf(key, checkpoint);
    compiled ??= compile(tx, ids, Object.keys(values) as (keyof Values)[]);
    const parameters = compiled.parameters.map((value) => (value instanceof Slot ? values[value.name] : value));
    return (await tx.executeQuery({ ...compiled, parameters })).numAffectedRows === 1n;
  };
}
