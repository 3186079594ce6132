import type { Checkpoint } from '../../engine/checkpoint.js';
import type { FlowWork } from '../../engine/runtime.js';
import type { Properties } from '../../job/context.js';
import { type EventBodies, type EventName, isEventName } from '../../job/events.js';
import { type BatchStatus, isRunning } from '../../job/status.js';
import { type ExecutionRecord, findExecution } from '../executions.js';
import { findInstance, type InstanceRecord } from '../instances.js';
import { executionJson, instanceJson, shownParameters, stepJson } from '../liberty-json.js';
import type { Tables } from '../schema.js';
import { stepsOfExecution, type ThreadRecord, threadOf } from '../step-executions.js';
import { addEvent, type StoredEvent } from './outbox.js';

/** With this much of each, the most parameters that a job can have still fit a queue manager's default message. */
const PARAMETER_WIDTH = 256;
const MAX_PARAMETERS_BYTES = 2 ** 20;
/** It is on every event, and one that the broker refused for its size would hold up all the others. */
const CORRELATION_WIDTH = 1024;

export const CORRELATION_PARAMETER = 'com.ibm.ws.batch.events.correlationId';

export const correlationIdIn = (parameters: Properties): string | undefined =>
  (parameters.com_ibm_ws_batch_events_correlationId || parameters[CORRELATION_PARAMETER])?.slice(
    0,
    CORRELATION_WIDTH,
  ) || undefined;

/** Writes the events of one execution to the outbox, in the caller's transaction. */
export class JobEvents {
  readonly instance: InstanceRecord;
  readonly execution: ExecutionRecord;
  readonly #topicRoot: string;
  readonly #correlationId: string | undefined;

  /** As things stand in `tx`. Undefined for an execution that has no events. */
  static async of(tx: Tables, executionId: number): Promise<JobEvents | undefined> {
    const execution = await findExecution(tx, executionId);
    if (!execution || execution.topicRoot === null) return undefined;
    const instance = await findInstance(tx, execution.instanceId);
    return instance && new JobEvents(instance, execution, execution.topicRoot);
  }

  private constructor(instance: InstanceRecord, execution: ExecutionRecord, topicRoot: string) {
    const parameters = shownParameters(execution);
    this.instance = instance;
    this.execution = execution;
    this.#topicRoot = topicRoot;
    this.#correlationId = correlationIdIn(parameters);
  }

  get ids() {
    return { executionId: this.execution.executionId, instanceId: this.instance.instanceId };
  }

  /** `key` tells the event from the instance's others of that name. */
  add<Name extends EventName>(
    tx: Tables,
    name: Name,
    key: readonly unknown[],
    body: EventBodies[Name],
    series?: StoredEvent['series'],
  ): Promise<void> {
    const envelope = {
      topicRoot: this.#topicRoot,
      correlationId: this.#correlationId,
    };
    return addEvent(tx, { name, key: [this.instance.uuid, ...key], ...envelope, body, series });
  }

  ofInstance(tx: Tables, state: string): Promise<void> {
    const { executionCount, lastUpdatedTime } = this.instance;
    return this.#addForState(tx, 'instance', state, [executionCount, lastUpdatedTime], instanceJson(this.instance));
  }

  ofExecution(tx: Tables, state: string): Promise<void> {
    const body = executionJson(this.execution);
    if (Buffer.byteLength(JSON.stringify(body.jobParameters)) > MAX_PARAMETERS_BYTES) {
      const cut = Object.entries(body.jobParameters).map(([name, value]) => [name, value.slice(0, PARAMETER_WIDTH)]);
      body.jobParameters = Object.fromEntries(cut);
    }
    return this.#addForState(tx, 'execution', state, [body.executionId], body);
  }

  /** Tells of a step or partition as it is now. */
  async ofThread(tx: Tables, stepExecutionId: number): Promise<void> {
    const threads = tx.selectFrom('STEPTHREADEXECUTION').selectAll();
    const row = await threads.where('STEPEXECID', '=', stepExecutionId).executeTakeFirstOrThrow();
    const parentId = row.FK_TOPLVL_STEPEXECID;
    if (parentId !== null) return this.#ofPartition(tx, threadOf(row), row.PARTNUM, parentId);
    const summed = row.ISPARTITIONEDSTEP === 1 ? await stepsOfExecution(tx, row.FK_JOBEXECID) : [];
    return this.#ofStep(tx, summed.find((step) => step.stepExecutionId === stepExecutionId) ?? threadOf(row));
  }

  /** Tells that the steps and partitions which are still running share the execution's fate. */
  async ofRunningThreads(tx: Tables, batchStatus: Extract<BatchStatus, 'STOPPING' | 'FAILED'>): Promise<void> {
    const fate = { batchStatus, ...(batchStatus === 'FAILED' && { exitStatus: 'FAILED', endTime: new Date() }) };
    for (const step of await stepsOfExecution(tx, this.execution.executionId)) {
      for (const part of step.partitions.filter((each) => isRunning(each.batchStatus))) {
        await this.#ofPartition(tx, { ...part, ...fate }, part.partitionNumber, step.stepExecutionId);
      }
      if (isRunning(step.batchStatus)) await this.#ofStep(tx, { ...step, ...fate });
    }
  }

  /** Call it before the checkpoint is saved. One row covers every commit since the last that was saved. */
  async ofCommits(tx: Tables, { stepExecutionId: threadId, counts }: Checkpoint): Promise<void> {
    const row = await tx
      .selectFrom('STEPTHREADEXECUTION')
      .select(['M_COMMIT', 'STEPNAME', 'FK_JOBEXECID', 'FK_TOPLVL_STEPEXECID'])
      .where('STEPEXECID', '=', threadId)
      .executeTakeFirst();
    if (!row || row.M_COMMIT >= counts.COMMIT_COUNT) return;
    const stepExecutionId = row.FK_TOPLVL_STEPEXECID ?? threadId;
    const body = { stepName: row.STEPNAME, ...this.ids, executionId: row.FK_JOBEXECID, stepExecutionId };
    const series = { first: row.M_COMMIT + 1, last: counts.COMMIT_COUNT };
    await this.add(tx, 'execution/step/checkpoint', [threadId], body, series);
  }

  ofFlow(tx: Tables, { splitName, flowName }: FlowWork, phase: 'started' | 'ended'): Promise<void> {
    const body = { splitName, flowName, ...this.ids };
    return this.add(tx, `execution/split-flow/${phase}`, [body], body);
  }

  #ofStep(tx: Tables, step: ThreadRecord): Promise<void> {
    const body = stepJson(step, this.instance.instanceId);
    return this.#addForState(tx, 'execution/step', step.batchStatus, [step.stepExecutionId], body);
  }

  #ofPartition(tx: Tables, part: ThreadRecord, partitionNumber: number, stepExecutionId: number): Promise<void> {
    const { batchStatus, stepName, executionId } = part;
    const exitStatus = part.exitStatus ?? '';
    const body = { partitionNumber, batchStatus, exitStatus, stepName, ...this.ids, executionId, stepExecutionId };
    return this.#addForState(tx, 'execution/partition', batchStatus, [part.stepExecutionId], body);
  }

  /** Not every state has a topic. */
  async #addForState(tx: Tables, level: string, state: string, key: unknown[], body: EventBodies[EventName]) {
    const name = `${level}/${state.toLowerCase()}`;
    if (isEventName(name)) await this.add(tx, name, key, body);
  }
}
