import { gridJobId } from '../../job/grid/job-id.js';
import { JOB_STATES } from '../../job/grid/job-states.js';
import { jobStateOf } from '../job-states.js';
import type { Tables } from '../schema.js';
import { JobEvents } from './job-events.js';

/**
 * Tells of an xJCL job's state in Compute Grid's life cycle, if that is not the last one told. Other jobs have only
 * Liberty's events. Call it with the execution locked, after any change that the state is worked out from.
 */
export async function announceState(tx: Tables, executionId: number): Promise<void> {
  const events = await JobEvents.of(tx, executionId);
  if (!events) return;
  const { instance, execution } = events;
  // A queued job has no name until an executor has read it.
  if (instance.jobName === '' || !(instance.source.subJob || instance.source.jobXml?.includes('job-step>'))) return;
  const state = await jobStateOf(tx, instance, execution);
  const stateCode = JOB_STATES[state];
  const told = tx.selectFrom('JOBEXECUTION').select(['TOLDSTATE', 'TOLDCOUNT']).where('JOBEXECID', '=', executionId);
  const last = await told.executeTakeFirstOrThrow();
  if (last.TOLDSTATE === stateCode) return;
  const changed = { TOLDSTATE: stateCode, TOLDCOUNT: (last.TOLDCOUNT ?? 0) + 1 };
  await tx.updateTable('JOBEXECUTION').set(changed).where('JOBEXECID', '=', executionId).execute();
  const topInstanceId = instance.source.subJob?.topInstanceId ?? null;
  const body = { ...events.ids, jobId: gridJobId(instance), state, stateCode, topInstanceId };
  await events.add(tx, 'instance/stateChanged', [executionId, changed.TOLDCOUNT], body);
}
