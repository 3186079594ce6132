// Serves one execution of a top job. Its orders go through the service, as its submitter.
import type { ControlRequest } from '../../engine/execution-control.js';
import type { Collected, SubJobEnd, SubJobOrder, SubJobStatus, SubJobs } from '../../engine/grid/parallel/sub-jobs.js';
import { gridJobId } from '../../job/grid/job-id.js';
import { isRunning } from '../../job/status.js';
import { operatorMessages } from '../../messages/catalogue/operator.js';
import { repositoryMessages } from '../../messages/catalogue/repository.js';
import { BatchError } from '../../messages/errors.js';
import {
  controlRequests,
  type ExecutionIds,
  findExecution,
  findSecrets,
  lockExecution,
} from '../../repository/executions.js';
import type { InstanceRecord, JobSource } from '../../repository/instances.js';
import { logBlocks } from '../../repository/job-logs.js';
import type { Tables } from '../../repository/schema.js';
import { adoptSubJob, collectedAfter, type SubJobRecord, subJobsOf } from '../../repository/sub-jobs.js';
import { holdOf } from '../../repository/suspensions.js';
import { BatchService } from '../batch-service.js';
import { JobExecutionNotRunningException } from '../errors.js';
import type { JobQueue, Launcher } from '../launcher.js';
import type { SourceFinder } from '../scheduler/job-request.js';
import { savedSubJob } from './saved-sub-job.js';

const RECOVERY_MS = 1000;
const LOG_PIECE_LENGTH = 16 * 1024;
/** It was the top job that had to wait. */
const DELIVERY_DELAY = 'com_ibm_ws_batch_message_deliveryDelay';
const LOST_EXECUTOR = [operatorMessages.controllerDied.id, operatorMessages.leaseExpired.id];

export interface DeskSetup {
  readonly tables: Tables;
  readonly launcher: Launcher;
  readonly top: InstanceRecord;
  readonly executionId: number;
  /** What this execution runs. */
  readonly source: JobSource;
  /** Without it, the sub-jobs run here. */
  readonly queue?: JobQueue;
  /** Without it, saved xJCL runs in the top job's application. */
  readonly finder?: SourceFinder;
  /** To the top job's log. */
  log(subJobId: string, text: string): void;
}

export class SubJobDesk implements SubJobs {
  /** A sub-job that this execution started has lost its executor. */
  hasLostExecutor = false;
  readonly #setup: DeskSetup;
  readonly #service: BatchService;
  /** By execution. */
  readonly #ends = new Map<number, { readonly batchStatus: string; readonly end: SubJobEnd }>();
  #nextRecoveryAt = 0;

  constructor(setup: DeskSetup) {
    const { tables, launcher, top } = setup;
    const address = `job instance ${top.instanceId}`;
    this.#setup = setup;
    this.#service = new BatchService(tables, launcher, {
      name: top.submitter,
      groups: top.submitterGroups ?? [],
      roles: ['batchSubmitter'],
      address,
    });
  }

  async look(stepName: string): Promise<SubJobStatus[]> {
    const { tables, top } = this.#setup;
    // With no server about, nobody else would notice that a sub-job's controller has died.
    if (performance.now() >= this.#nextRecoveryAt) {
      this.#nextRecoveryAt = performance.now() + RECOVERY_MS;
      await this.#service.recover();
    }
    const statuses: SubJobStatus[] = [];
    for (const subJob of await subJobsOf(tables, top.instanceId)) {
      const { instanceId, executionId, link, request, collected } = subJob;
      if (link.stepName !== stepName) continue;
      const place = { jobId: gridJobId(subJob), instanceId, executionId, number: link.number, round: link.round };
      const isHeld = request === 'suspend' && (await holdOf(tables, executionId)).isWhole;
      statuses.push({ ...place, end: await this.#endOf(subJob), request, isHeld, collected });
    }
    return statuses;
  }

  collected(instanceId: number, after: number): Promise<Collected[]> {
    return collectedAfter(this.#setup.tables, instanceId, after);
  }

  async submit(order: SubJobOrder): Promise<string> {
    const { tables, top, source, finder } = this.#setup;
    const { link, savedJob } = order;
    const text = savedJob === undefined ? source : await savedSubJob(tables, savedJob, source, finder);
    const { instanceId } = await this.#serviceFor(order).submit({
      ...(await this.#request(order)),
      source: { ...text, subJob: link },
      idempotencyKey: JSON.stringify([top.uuid, link.stepName, link.number, link.round]),
    });
    return gridJobId({ jobName: gridJobId({ jobName: link.topJobName, instanceId: top.instanceId }), instanceId });
  }

  async restart(instanceId: number, order: SubJobOrder): Promise<void> {
    const options = { ...(await this.#request(order)), keepParameters: true, isByTopJob: true };
    await this.#serviceFor(order).restart({ instanceId }, options);
  }

  async control(instanceId: number, request: ControlRequest): Promise<void> {
    try {
      await this.#service.control({ instanceId }, request);
    } catch (error) {
      if (!(error instanceof JobExecutionNotRunningException)) throw error;
    }
  }

  async abandon(instanceId: number): Promise<void> {
    await this.#service.abandon({ instanceId }, { isByTopJob: true });
  }

  async mergeLog(executionId: number): Promise<void> {
    const { tables, log } = this.#setup;
    const subJobId = gridJobId(await this.#service.execution(executionId));
    let piece = '';
    for await (const { text } of logBlocks(tables, executionId)) {
      piece += text;
      if (piece.length < LOG_PIECE_LENGTH) continue;
      log(subJobId, piece.trimEnd());
      piece = '';
    }
    if (piece !== '') log(subJobId, piece.trimEnd());
  }

  #serviceFor({ isLocal }: SubJobOrder): BatchService {
    return this.#service.through(isLocal ? undefined : this.#setup.queue);
  }

  async #request({ values: { [DELIVERY_DELAY]: _, ...parameters } }: SubJobOrder) {
    const { tables, executionId, top } = this.#setup;
    const secrets = Object.values(await findSecrets(tables, executionId)).filter((secret) => secret !== '');
    const secretNames = Object.keys(parameters).filter((name) =>
      secrets.some((secret) => parameters[name]?.includes(secret)),
    );
    // The fence: a top job that has been given up for dead, or is being killed, starts nothing.
    const within = async (tx: Tables, { instanceId }: ExecutionIds) => {
      await lockExecution(tx, executionId);
      const request = (await controlRequests(tx, [executionId])).get(executionId);
      if (request === undefined || request === 'forcedCancel') throw new BatchError(repositoryMessages.fenced());
      await adoptSubJob(tx, top.instanceId, instanceId);
    };
    return { parameters, secretNames, within };
  }

  async #endOf({ instanceId, executionId, batchStatus }: SubJobRecord): Promise<SubJobEnd | null> {
    if (isRunning(batchStatus)) return null;
    const known = this.#ends.get(executionId);
    if (known?.batchStatus === batchStatus) return known.end;
    const { state, returnCode } = await this.#service.lifeCycle(instanceId, executionId);
    const failure = (await findExecution(this.#setup.tables, executionId))?.failure?.message ?? null;
    const end = { state: state as SubJobEnd['state'], returnCode: returnCode ?? 0, failure };
    this.#ends.set(executionId, { batchStatus, end });
    if (executionId > this.#setup.executionId && LOST_EXECUTOR.some((id) => failure?.startsWith(id)))
      this.hasLostExecutor = true;
    return end;
  }
}
