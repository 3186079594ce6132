// How an execution comes to be: under a lease here, or on a queue, from which an executor takes it.

import { randomUUID } from 'node:crypto';
import type { Override } from '../engine/overrides.js';
import type { Properties } from '../job/context.js';
import { jsonBytes, stateCode, statusCode, timestamp } from './columns.js';
import { defer } from './dialect/defer.js';
import { wasCutOff } from './dialect/retry.js';
import { transact } from './dialect/transact.js';
import { insertRequest, jobKey, type NewRequest, takeRequest } from './dispatch/requests.js';
import { announceCreation } from './events/announce.js';
import { announceState } from './events/state-events.js';
import { topicRootColumn } from './events/topic-root.js';
import { changeExecution } from './execution-lifecycle.js';
import { type ExecutionIds, lockExecution } from './executions.js';
import {
  definitionColumns,
  findInstance,
  type InstanceRecord,
  insertInstance,
  type JobDefinitionRecord,
  type NewInstance,
} from './instances.js';
import { insertLease, type LeaseTerms, leaseIsUnchanged } from './leases.js';
import type { Tables } from './schema.js';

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
    readonly override?: Override;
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
      ...(execution.override && { RESTARTOVERRIDE: jsonBytes(execution.override) }),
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
    await changeExecution(tx, JOBEXECID, {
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
    await defer(tx, tx.insertInto('JOBPARAMETER').values(row));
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
    return changeExecution(tx, executionId, {
      from: ['STARTING'],
      to: 'STARTING',
      instance: { INSTANCESTATE: stateCode('JMS_CONSUMED'), ...(loaded && definitionColumns(loaded.definition)) },
    });
  };
  return transact(tables, consume, { isIdempotent: true });
}
