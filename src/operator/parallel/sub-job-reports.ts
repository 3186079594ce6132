import type { Balance } from '../../engine/checkpoint.js';
import type { BatchStatus } from '../../job/status.js';
import { executionsOfInstance } from '../../repository/executions.js';
import type { InstanceRecord } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import { stepsOfExecution } from '../../repository/step-executions.js';
import { type LifeCycle, lifeCycleOf } from '../life-cycle.js';

export interface SubJobReport {
  readonly instanceId: number;
  /** The top job's step. */
  readonly stepName: string;
  /** Its share of the work, from 1. A later sub-job with the same number has taken its place. */
  readonly number: number;
  readonly batchStatus: BatchStatus;
  readonly lifeCycle: LifeCycle;
  readonly serverId: string | null;
  /** Of all its steps and executions. */
  readonly balance: Balance;
}

export async function subJobReports(tables: Tables, subJobs: readonly InstanceRecord[]): Promise<SubJobReport[]> {
  const reports: SubJobReport[] = [];
  for (const instance of subJobs) {
    const { instanceId, source } = instance;
    const executions = await executionsOfInstance(tables, instanceId);
    const [newest] = executions;
    if (!newest || !source.subJob) continue;
    const balance = { read: 0, written: 0, filtered: 0, skipped: 0 };
    for (const { executionId } of executions) {
      for (const step of await stepsOfExecution(tables, executionId))
        for (const name of ['read', 'written', 'filtered', 'skipped'] as const) balance[name] += step.balance[name];
    }
    const { stepName, number } = source.subJob;
    const { batchStatus, serverId } = newest;
    const lifeCycle = await lifeCycleOf(tables, instance, newest);
    reports.push({ instanceId, stepName, number, batchStatus, lifeCycle, serverId, balance });
  }
  return reports;
}
