// What an executor does with work that is waiting for it. All that it runs comes from the repository.

import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeFailure, errorMessage } from '../../engine/failure.js';
import type { Outcome, PartitionWork } from '../../engine/runtime.js';
import { dispatchMessages } from '../../messages/catalogue/dispatch.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { describeWork } from '../../operator/dispatch-message.js';
import { type PreparedJob, prepareJob } from '../../operator/prepare-job.js';
import { addReply, endPartition, type Taker, takePartition } from '../../repository/dispatch/remote-partitions.js';
import type { DispatchRequest, WorkKey } from '../../repository/dispatch/requests.js';
import { endExecution } from '../../repository/execution-lifecycle.js';
import { findExecution, findSecrets } from '../../repository/executions.js';
import { findInstance, type JobSource } from '../../repository/instances.js';
import { consumeExecution } from '../../repository/new-executions.js';
import type { Tables } from '../../repository/schema.js';
import type { Controller } from '../controller.js';
import type { Applications } from '../rest/dependencies.js';
import { admitQueued } from '../scheduler/admit-queued.js';

const RETRY_MS = 1000;

export interface TakerSetup extends Taker {
  readonly tables: Tables;
  readonly controller: Controller;
  readonly applications: Applications;
  readonly operationGroups: readonly string[];
  /** Aborted when the server has no more patience for the repository. */
  readonly closed: AbortSignal;
  log(message: Message): void;
}

/** Undefined if the work was no longer to be had. */
export type Taken = { readonly ended: Promise<unknown> } | undefined;

const LEFT_WAITING: Taken = { ended: Promise.resolve() };

export function takeWork(setup: TakerSetup, request: DispatchRequest): Promise<Taken> {
  return request.work ? takeOnPartition(setup, request, request.work) : takeOnJob(setup, request);
}

/** A job that this executor cannot load is a failure of that job, and no fault of the executor's. */
async function prepareHere({ tables, controller, applications }: TakerSetup, request: DispatchRequest) {
  const { key, instanceId, work } = request;
  const [instance, execution] = [await findInstance(tables, instanceId), await findExecution(tables, key.executionId)];
  if (!instance || !execution) return undefined;
  const secrets = await findSecrets(tables, key.executionId);
  const given = {
    jobName: instance.jobName,
    parameters: { ...execution.jobParameters, ...secrets },
    secretNames: Object.keys(secrets),
  };
  let prepared: PreparedJob | undefined;
  try {
    const source = await sourceHere(applications, instance.source, work !== undefined);
    prepared = await prepareJob({ ...given, source }, controller);
    return (await admitQueued(tables, controller, request, prepared)) ? { prepared } : 'held';
  } catch (error) {
    // Only trouble with the repository passes by itself. Any other would keep the job queued for ever, with no reason.
    if (prepared && !(error instanceof InvalidInputError)) throw error;
    return { refused: { batchStatus: 'FAILED', failure: describeFailure(error) } satisfies Outcome };
  }
}

async function sourceHere(applications: Applications, stored: JobSource, isPartition: boolean): Promise<JobSource> {
  const here = await applications.source(stored.appName, { jobXmlName: stored.jobXmlName ?? undefined });
  // A partition runs the very text that its job runs.
  const keepsText = !stored.deployed || (isPartition && stored.jobXml !== null);
  const workFolder = existsSync(stored.workFolder) ? stored.workFolder : here.workFolder;
  return { ...stored, appFolder: here.appFolder, jobFile: keepsText ? null : here.jobFile, workFolder };
}

async function takeOnJob(setup: TakerSetup, request: DispatchRequest): Promise<Taken> {
  const { tables, controller, operationGroups } = setup;
  const ids = { instanceId: request.instanceId, executionId: request.key.executionId };
  const found = await prepareHere(setup, request);
  if (found === 'held') return LEFT_WAITING;
  if (!found || !(await consumeExecution(tables, ids, controller.leaseTerms(), found.prepared))) return undefined;
  if (!found.prepared) return { ended: endExecution(tables, ids.executionId, { ...found.refused, interrupted: true }) };
  controller.launch(ids, found.prepared.job, operationGroups);
  return { ended: Promise.resolve(controller.endOf(ids.executionId)) };
}

async function takeOnPartition(setup: TakerSetup, request: DispatchRequest, work: PartitionWork): Promise<Taken> {
  const { tables, controller } = setup;
  const { key, instanceId } = request;
  const found = await prepareHere(setup, request);
  if (found === 'held') return LEFT_WAITING;
  if (!found) return undefined;
  // It throws once the server is stopping, which leaves the partition to another and so spares its job.
  controller.leaseTerms();
  const take = () => takePartition(tables, key, setup);
  const isOurs = await take().catch(() => 'in doubt' as const);
  if (!isOurs) return undefined;

  let replyCount = 0;
  let replied = Promise.resolve();
  const run = async (): Promise<Outcome> => {
    if (!found.prepared) return found.refused;
    return controller.runPartition({ instanceId, executionId: key.executionId }, found.prepared.job, work, (data) => {
      const number = ++replyCount;
      replied = replied.then(() => insist(setup, key, () => addReply(tables, key, number, data)));
    });
  };
  const runToEnd = async () => {
    // If the repository shows it as ours, its job waits for nobody else.
    if (isOurs === 'in doubt' && !(await insist(setup, key, take))) return;
    const outcome = await run();
    await replied;
    await insist(setup, key, () => endPartition(tables, key, outcome));
  };
  return { ended: runToEnd() };
}

/** The job waits for this for as long as the executor lives. */
async function insist<Result>(
  { tables, closed, log }: TakerSetup,
  key: WorkKey,
  write: () => Promise<Result>,
): Promise<Result | undefined> {
  for (let tries = 0; !closed.aborted; tries++) {
    try {
      return await write();
    } catch (error) {
      if (tries === 0) log(dispatchMessages.outcomeNotSaved(describeWork(key), errorMessage(error)));
      const isPurged = await findExecution(tables, key.executionId).then(
        (found) => !found,
        () => false,
      );
      if (isPurged) break;
      await sleep(RETRY_MS);
    }
  }
  return undefined;
}
