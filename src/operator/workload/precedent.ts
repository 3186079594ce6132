import { findExecution } from '../../repository/executions.js';
import type { InstanceRecord } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import { stepsOfExecution } from '../../repository/step-executions.js';
import { lastWholeRun } from '../../repository/workload/deadlines.js';
import type { Precedent } from './projection.js';

export async function precedentOf(tables: Tables, instance: InstanceRecord): Promise<Precedent | undefined> {
  const executionId = await lastWholeRun(tables, instance);
  const run = executionId === undefined ? undefined : await findExecution(tables, executionId);
  if (!run?.startTime || !run.endTime) return undefined;
  const end = run.endTime.getTime();
  const steps = (await stepsOfExecution(tables, run.executionId)).map(({ stepName, startTime, endTime }) => {
    const [from, to] = [Number(startTime), Number(endTime)];
    return [stepName, { tookMs: to - from, afterMs: end - to }] as const;
  });
  return { totalMs: end - run.startTime.getTime(), steps: new Map(steps) };
}
