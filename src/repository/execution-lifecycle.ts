// Each change of an execution's state. Each is conditional on the state it starts from, so racing callers are safe.

import type { Updateable } from 'kysely';
import { type ControlRequest, END_REQUESTS, type EndRequest, isEndRequest } from '../engine/execution-control.js';
import type { Outcome } from '../engine/runtime.js';
import { type BatchStatus, isRunning, RUNNING_STATUSES } from '../job/status.js';
import { RUNNING_CODES, stateCode, statusCode, timestamp } from './columns.js';
import { defer } from './dialect/defer.js';
import { transact } from './dialect/transact.js';
import { markRestartDue } from './dispatch/due-restarts.js';
import { dropQueuedWork, jobKey, takeRequest } from './dispatch/requests.js';
import { announceChange } from './events/announce.js';
import { JobEvents } from './events/job-events.js';
import { announceState } from './events/state-events.js';
import { topicRootColumn } from './events/topic-root.js';
import type { Fingerprint } from './executions.js';
import { controlRequests, type ExecutionIds, lockExecution, newestExecutions } from './executions.js';
import { deleteInstance } from './instances.js';
import { leaseIsUnchanged } from './leases.js';
import type { JobExecutionTable, JobInstanceTable, Tables } from './schema.js';
import { subJobsOf } from './sub-jobs.js';
import { insertClasses, type WorkloadClasses } from './workload/classes.js';

interface Change {
  readonly from: readonly BatchStatus[];
  readonly to: BatchStatus;
  readonly execution?: Updateable<JobExecutionTable>;
  readonly instance?: Updateable<JobInstanceTable>;
}

/** The instance shows the state of its newest execution. */
export async function changeExecution(
  tx: Tables,
  executionId: number,
  { from, to, execution, instance }: Change,
): Promise<boolean> {
  const shared = { BATCHSTATUS: statusCode(to), UPDATETIME: timestamp() };
  const takesOn = (['JMS_CONSUMED', 'DISPATCHED'] as const).some(
    (state) => stateCode(state) === instance?.INSTANCESTATE,
  );
  const row = await tx
    .updateTable('JOBEXECUTION')
    .set({ ...shared, ...execution, ...(takesOn && topicRootColumn(tx)) })
    .where('JOBEXECID', '=', executionId)
    .where('BATCHSTATUS', 'in', from.map(statusCode))
    .returning(['FK_JOBINSTANCEID', 'EXECNUM', 'TOPICROOT'])
    .executeTakeFirst();
  if (!row) return false;
  const ofInstance = tx
    .updateTable('JOBINSTANCE')
    .set({ ...shared, ...instance })
    .where('JOBINSTANCEID', '=', row.FK_JOBINSTANCEID)
    .where('NUMEXECS', '=', row.EXECNUM + 1);
  if (row.TOPICROOT === null) await defer(tx, ofInstance);
  else {
    const { numUpdatedRows } = await ofInstance.executeTakeFirst();
    const instanceState = numUpdatedRows > 0n && instance?.INSTANCESTATE !== undefined;
    await announceChange(tx, executionId, { batchStatus: from.some((status) => status !== to), instanceState });
    if (numUpdatedRows > 0n) await announceState(tx, executionId);
  }
  return true;
}

export interface Placement {
  readonly fingerprint?: Fingerprint;
  readonly classes?: WorkloadClasses;
  readonly logPath: string;
  readonly serverId: string;
  readonly restUrl: string | null;
  /** The job joins these groups, whose administrators and monitors then reach it. */
  readonly operationGroups: readonly string[];
}

/** False if the execution was stopped or given up before it began. */
export function markStarted(
  tables: Tables,
  { instanceId, executionId }: ExecutionIds,
  place: Placement,
): Promise<boolean> {
  return transact(tables, async (tx) => {
    for (const GROUPNAMES of place.operationGroups) {
      const association = tx.insertInto('GROUPASSOCIATION').values({ FK_JOBINSTANCEID: instanceId, GROUPNAMES });
      await defer(
        tx,
        association.onConflict((conflict) => conflict.doNothing()),
      );
    }
    const hasStarted = await changeExecution(tx, executionId, {
      from: ['STARTING'],
      to: 'STARTED',
      execution: {
        STARTTIME: timestamp(),
        LOGPATH: place.logPath,
        SERVERID: place.serverId,
        RESTURL: place.restUrl,
        DEFINITIONHASH: place.fingerprint?.definition ?? null,
        CODEHASH: place.fingerprint?.code ?? null,
      },
      instance: { INSTANCESTATE: stateCode('DISPATCHED') },
    });
    if (hasStarted && place.classes) await insertClasses(tx, executionId, place.classes);
    return hasStarted;
  });
}

/** False if the execution is not running. A request never weakens a stop or cancel that is under way. */
export function requestControl(
  tables: Tables,
  executionId: number,
  request: ControlRequest,
  suspendSeconds = 0,
): Promise<boolean> {
  return transact(tables, async (tx) => {
    await lockExecution(tx, executionId);
    const execution = { CONTROLREQUEST: request, SUSPENDSECONDS: suspendSeconds || null };
    const stay = (status: BatchStatus, changes = {}) =>
      changeExecution(tx, executionId, { from: [status], to: status, execution: changes });
    if (request === 'suspend' || request === 'resume') {
      return (await stay('STARTED', execution)) || stay('STARTING', execution);
    }
    if (await takeRequest(tx, jobKey(executionId)))
      return end(tx, executionId, { batchStatus: 'STOPPED', interrupted: true }, request);
    if (await changeExecution(tx, executionId, { from: ['STARTING', 'STARTED'], to: 'STOPPING', execution }))
      return true;
    const underWay = await endRequestOf(tx, executionId);
    return stay('STOPPING', END_REQUESTS.indexOf(request) > END_REQUESTS.indexOf(underWay ?? 'stop') ? execution : {});
  });
}

async function endRequestOf(tx: Tables, executionId: number): Promise<EndRequest | null> {
  const request = (await controlRequests(tx, [executionId])).get(executionId);
  return isEndRequest(request) ? request : null;
}

export interface Ending extends Outcome {
  /** The job never reached an end of its own, so the point at which it was to restart still holds. */
  readonly interrupted?: boolean;
  /** It failed because its executor, or that of a partition, was lost. It may then restart by itself. */
  readonly lostExecutor?: boolean;
}

/** False if the execution had ended already. Steps that a dead process left running become FAILED. */
export function endExecution(tables: Tables, executionId: number, ending: Ending): Promise<boolean> {
  return transact(tables, (tx) => end(tx, executionId, ending), { isIdempotent: true });
}

/** As `endExecution`, unless the owner has renewed its lease since `expires` was read. */
export function endOrphan(tables: Tables, executionId: number, expires: number, ending: Ending): Promise<boolean> {
  return transact(tables, async (tx) => {
    await lockExecution(tx, executionId);
    return (await leaseIsUnchanged(tx, executionId, expires)) && end(tx, executionId, ending);
  });
}

async function end(tx: Tables, executionId: number, ending: Ending, request?: EndRequest): Promise<boolean> {
  const { batchStatus, exitStatus = batchStatus, failure, restartAt = null, interrupted } = ending;
  const ENDTIME = timestamp();
  const FAILURE = failure ? JSON.stringify(failure) : null;
  const ENDEDBY = request ?? (batchStatus === 'COMPLETED' ? null : await endRequestOf(tx, executionId));
  // A job that an operator was stopping stays stopped.
  const restartsByItself = ending.lostExecutor && ENDEDBY === null;
  const changed = await changeExecution(tx, executionId, {
    from: RUNNING_STATUSES,
    to: batchStatus,
    execution: { ENDTIME, EXITSTATUS: exitStatus, FAILURE, ENDEDBY, CONTROLREQUEST: null },
    instance: {
      INSTANCESTATE: stateCode(batchStatus),
      EXITSTATUS: exitStatus,
      ...(!interrupted && { RESTARTON: restartAt }),
    },
  });
  if (!changed) return false;
  const lostSteps = tx
    .updateTable('STEPTHREADEXECUTION')
    .set({ BATCHSTATUS: statusCode('FAILED'), EXITSTATUS: 'FAILED', ENDTIME })
    .where('FK_JOBEXECID', '=', executionId)
    .where('BATCHSTATUS', 'in', RUNNING_CODES);
  await defer(tx, lostSteps);
  await dropQueuedWork(tx, executionId);
  if (restartsByItself) await markRestartDue(tx, executionId);
  await defer(tx, tx.deleteFrom('EXECUTIONLEASE').where('FK_JOBEXECID', '=', executionId));
  return true;
}

/** False if the execution is running. */
export function abandonExecution(tables: Tables, executionId: number): Promise<boolean> {
  return transact(tables, (tx) =>
    changeExecution(tx, executionId, {
      from: ['STOPPED', 'FAILED', 'COMPLETED', 'ABANDONED'],
      to: 'ABANDONED',
      instance: { INSTANCESTATE: stateCode('ABANDONED') },
    }),
  );
}

/** With its sub-jobs. False if the instance is running. */
export function purgeInstance(tables: Tables, instanceId: number): Promise<boolean> {
  const purge = async (tx: Tables, id: number) => {
    const [newest] = await newestExecutions(tx, [id]);
    const events = newest && newest.topicRoot !== null ? await JobEvents.of(tx, newest.executionId) : undefined;
    if (!(await deleteInstance(tx, id))) return false;
    await events?.ofInstance(tx, 'purged');
    return true;
  };
  return transact(tables, async (tx) => {
    const subJobs = await subJobsOf(tx, instanceId);
    if (subJobs.some(({ batchStatus }) => isRunning(batchStatus)) || !(await purge(tx, instanceId))) return false;
    for (const subJob of subJobs) await purge(tx, subJob.instanceId);
    return true;
  });
}
