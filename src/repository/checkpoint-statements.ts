// On PostgreSQL a checkpoint's statements are compiled once: a step that writes files waits for them after every chunk.
import type { CompiledQuery } from 'kysely';
import type { Checkpoint } from '../engine/checkpoint.js';
import type { ThreadKey } from '../engine/runtime.js';
import { checkpointColumns, jsonBytes, timestamp } from './columns.js';
import { defer } from './dialect/defer.js';
import { withoutNul } from './dialect/fit-values.js';
import { type ExecutionIds, touchIfRunning } from './executions.js';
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

function compile(tables: Tables, { instanceId, executionId }: ExecutionIds, names: (keyof Values)[]): CompiledQuery[] {
  const slots = Object.fromEntries(names.map((name) => [name, new Slot(name)])) as unknown as Values;
  const { now, stepName, partition, data, stepExecutionId, ...columns } = slots;
  return [
    touchIfRunning(tables, executionId, now),
    tables
      .updateTable('STEPTHREADINSTANCE')
      .set({ CHECKPOINTDATA: data })
      .where((row) => row.and({ FK_JOBINSTANCEID: instanceId, STEPNAME: stepName, PARTNUM: partition })),
    tables.updateTable('STEPTHREADEXECUTION').set(columns).where('STEPEXECID', '=', stepExecutionId),
  ].map((statement) => statement.compile());
}

/** Gives a function that saves a checkpoint in a transaction, which fails if the execution no longer runs. */
export function checkpointStatements(ids: ExecutionIds, fenced: () => Error) {
  let statements: CompiledQuery[] | undefined;
  return async (tx: Tables, key: ThreadKey, checkpoint: Checkpoint): Promise<void> => {
    const values = valuesOf(key, checkpoint);
    statements ??= compile(tx, ids, Object.keys(values) as (keyof Values)[]);
    for (const [index, statement] of statements.entries()) {
      const parameters = statement.parameters.map((value) => (value instanceof Slot ? values[value.name] : value));
      await defer(tx, { compile: () => ({ ...statement, parameters }) }, index === 0 ? fenced : undefined);
    }
  };
}
