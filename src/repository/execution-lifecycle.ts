// Each change of an execution's state. Each is conditional on the state it starts from, so racing callers are safe.

import { randomUUID } from 'node:crypto';
import type { Updateable } from 'kysely';
import { type ControlRequest, END_REQUESTS, type EndRequest, isEndRequest } from '../engine/execution-control.js';
import type { Outcome } from '../engine/runtime.js';
import type { Properties } from '../job/context.js';
import { type BatchStatus, isRunning, RUNNING_STATUSES } from '../job/status.js';
import { jsonBytes, RUNNING_CODES, stateCode, statusCode, timestamp } from './columns.js';
import { wasCutOff } from './dialect/retry.js';
import { transact } from './dialect/transact.js';
import { markRestartDue } from './dispatch/due-restarts.js';
import { dropQueuedWork, insertRequest, jobKey, type NewRequest, takeRequest } from './dispatch/requests.js';
import { announceChange, announceCreation } from './events/announce.js';
import { JobEvents } from './events/job-events.js';
import { announceState } from './events/state-events.js';
import { topicRootColumn } from './events/topic-root.js';
import { controlRequests, type ExecutionIds, lockExecution, newestExecutions } from './executions.js';
import {
  definitionColumns,
  deleteInstance,
  findInstance,
  type InstanceRecord,
  insertInstance,
  type JobDefinitionRecord,
  type NewInstance,
} from './instances.js';
import { insertLease, type LeaseTerms, leaseIsUnchanged } from './leases.js';
import type { JobExecutionTable, JobInstanceTable, Tables } from './schema.js';
import { subJobsOf } from './sub-jobs.js';

/** The width of Liberty's search columns. The whole values are in JOBEXECUTION. */
const SEARCH_WIDTH = 255;

interface ExecutionParameters {
  /** With secrets masked. */
  readonly parameters: Properties;
  readonly secrets: Properties;
}

/** It runs here under a lease, or it goes to a queue. */
export type NewExecution = ExecutionParameters &
  ({ readonly lease: LeaseTerms } | { readonly request: NewRequest }) & {
    /** More SQL for the transaction that creates it. If this throws, nothing is created. */
    within?(tx: Tables, ids: ExecutionIds): Promise<void>;
  };

/** To report a submission that was made as failed would invite a second one, so a lost answer is looked into. */
export async function createInstance(
  tables: Tables,
  instance: NewInstance,
  first: NewExecution,
): Promise<ExecutionIds> {
  const uuid = randomUUID();
  let ids: ExecutionIds | undefined;
  try {
    return await transact(tables, async (tx) => {
      const instanceId = await insertInstance(tx, instance, uuid);
      await tx.updateTable('JOBINSTANCE').set({ NUMEXECS: 1 }).where('JOBINSTANCEID', '=', instanceId).execute();
      ids = await insertExecution(tx, instanceId, 0, first);
      return ids;
    });
  } catch (error) {
    if (ids && wasCutOff(error) && (await findInstance(tables, ids.instanceId))?.uuid === uuid) return ids;
    throw error;
  }
}

/** Gives undefined if the instance has changed since it was read, as when another restart came first. */
export function createRestart(
  tables: Tables,
  instance: InstanceRecord,
  next: NewExecution,
): Promise<ExecutionIds | undefined> {
  return transact(tables, async (tx) => {
    const { numUpdatedRows } = await tx
      .updateTable('JOBINSTANCE')
      .set({
        NUMEXECS: instance.executionCount + 1,
        BATCHSTATUS: statusCode('STARTING'),
        INSTANCESTATE: stateCode('SUBMITTED'),
        EXITSTATUS: null,
        UPDATETIME: timestamp(),
        ...definitionColumns(instance),
      })
      .where('JOBINSTANCEID', '=', instance.instanceId)
      .where('NUMEXECS', '=', instance.executionCount)
      .where('BATCHSTATUS', 'in', [statusCode('STOPPED'), statusCode('FAILED')])
      .executeTakeFirst();
    return numUpdatedRows === 0n ? undefined : insertExecution(tx, instance.instanceId, instance.executionCount, next);
  });
}

async function insertExecution(tx: Tables, instanceId: number, number: number, execution: NewExecution) {
  const now = timestamp();
  const { JOBEXECID } = await tx
    .insertInto('JOBEXECUTION')
    .values({
      BATCHSTATUS: statusCode('STARTING'),
      CREATETIME: now,
      EXECNUM: number,
      ...parameterColumns(execution),
      THROUGHQUEUE: ('request' in execution && execution.request.queue) || null,
      UPDATETIME: now,
      FK_JOBINSTANCEID: instanceId,
      ...topicRootColumn(tx),
    })
    .returning('JOBEXECID')
    .executeTakeFirstOrThrow();
  await execution.within?.(tx, { instanceId, executionId: JOBEXECID });
  await insertSearchParameters(tx, JOBEXECID, execution.parameters);
  if ('TOPICROOT' in topicRootColumn(tx)) await announceCreation(tx, JOBEXECID);
  if ('lease' in execution) {
    await insertLease(tx, JOBEXECID, execution.lease);
    if ('TOPICROOT' in topicRootColumn(tx)) await announceState(tx, JOBEXECID);
  } else {
    await insertRequest(tx, jobKey(JOBEXECID), execution.request);
    await change(tx, JOBEXECID, {
      from: ['STARTING'],
      to: 'STARTING',
      instance: { INSTANCESTATE: stateCode('JMS_QUEUED') },
    });
  }
  return { instanceId, executionId: JOBEXECID };
}

const parameterColumns = ({ parameters, secrets }: ExecutionParameters) => ({
  JOBPARAMETERS: jsonBytes(parameters),
  SECRETPARAMETERS: Object.keys(secrets).length > 0 ? jsonBytes(secrets) : null,
});

async function insertSearchParameters(tx: Tables, executionId: number, parameters: Properties): Promise<void> {
  for (const [name, value] of Object.entries(parameters)) {
    const row = { NAME: name, VALUE: value.slice(0, SEARCH_WIDTH), FK_JOBEXECID: executionId };
    await tx.insertInto('JOBPARAMETER').values(row).execute();
  }
}

/** In a transaction, for a queued execution whose definition has been read, which can mark more parameters as secret. */
export async function maskSecrets(tx: Tables, executionId: number, loaded: ExecutionParameters): Promise<void> {
  if (Object.keys(loaded.secrets).length === 0) return;
  await tx.updateTable('JOBEXECUTION').set(parameterColumns(loaded)).where('JOBEXECID', '=', executionId).execute();
  await tx.deleteFrom('JOBPARAMETER').where('FK_JOBEXECID', '=', executionId).execute();
  await insertSearchParameters(tx, executionId, loaded.parameters);
}

/** Takes a queued execution under a lease. False if another executor has it, or it was stopped. */
export function consumeExecution(
  tables: Tables,
  { executionId }: ExecutionIds,
  lease: LeaseTerms,
  loaded: { readonly definition: JobDefinitionRecord } | undefined,
): Promise<boolean> {
  let expires: number | undefined;
  const consume = async (tx: Tables) => {
    await lockExecution(tx, executionId);
    // It is ours already if the answer to our commit was lost.
    if (!(await takeRequest(tx, jobKey(executionId))))
      return expires !== undefined && leaseIsUnchanged(tx, executionId, expires);
    expires = await insertLease(tx, executionId, lease);
    return change(tx, executionId, {
      from: ['STARTING'],
      to: 'STARTING',
      instance: { INSTANCESTATE: stateCode('JMS_CONSUMED'), ...(loaded && definitionColumns(loaded.definition)) },
    });
  };
  return transact(tables, consume, { isIdempotent: true });
}

interface Change {
  readonly from: readonly BatchStatus[];
  readonly to: BatchStatus;
  readonly execution?: Updateable<JobExecutionTable>;
  readonly instance?: Updateable<JobInstanceTable>;
}

/** The instance shows the state of its newest execution. */
async function change(tx: Tables, executionId: number, { from, to, execution, instance }: Change): Promise<boolean> {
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
  const { numUpdatedRows } = await tx
    .updateTable('JOBINSTANCE')
    .set({ ...shared, ...instance })
    .where('JOBINSTANCEID', '=', row.FK_JOBINSTANCEID)
    .where('NUMEXECS', '=', row.EXECNUM + 1)
    .executeTakeFirst();
  if (row.TOPICROOT !== null) {
    const instanceState = numUpdatedRows > 0n && instance?.INSTANCESTATE !== undefined;
    await announceChange(tx, executionId, { batchStatus: from.some((status) => status !== to), instanceState });
    if (numUpdatedRows > 0n) await announceState(tx, executionId);
  }
  return true;
}

export interface Placement {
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
      await association.onConflict((conflict) => conflict.doNothing()).execute();
    }
    return change(tx, executionId, {
      from: ['STARTING'],
      to: 'STARTED',
      execution: { STARTTIME: timestamp(), LOGPATH: place.logPath, SERVERID: place.serverId, RESTURL: place.restUrl },
      instance: { INSTANCESTATE: stateCode('DISPATCHED') },
    });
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
      change(tx, executionId, { from: [status], to: status, execution: changes });
    if (request === 'suspend' || request === 'resume') {
      return (await stay('STARTED', execution)) || stay('STARTING', execution);
    }
    if (await takeRequest(tx, jobKey(executionId)))
      return end(tx, executionId, { batchStatus: 'STOPPED', interrupted: true }, request);
    if (await change(tx, executionId, { from: ['STARTING', 'STARTED'], to: 'STOPPING', execution })) return true;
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
  const changed = await change(tx, executionId, {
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
  await tx
    .updateTable('STEPTHREADEXECUTION')
    .set({ BATCHSTATUS: statusCode('FAILED'), EXITSTATUS: 'FAILED', ENDTIME })
    .where('FK_JOBEXECID', '=', executionId)
    .where('BATCHSTATUS', 'in', RUNNING_CODES)
    .execute();
  await dropQueuedWork(tx, executionId);
  if (restartsByItself) await markRestartDue(tx, executionId);
  await tx.deleteFrom('EXECUTIONLEASE').where('FK_JOBEXECID', '=', executionId).execute();
  return true;
}

/** False if the execution is running. */
export function abandonExecution(tables: Tables, executionId: number): Promise<boolean> {
  return transact(tables, (tx) =>
    change(tx, executionId, {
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
