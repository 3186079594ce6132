// This server's controller tells at once of what runs here. The rest is read from the repository.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Progress, TOP_LEVEL } from '../../engine/runtime.js';
import { type BatchStatus, isRunning } from '../../job/status.js';
import { type ExecutionState, executionStates, highestExecutionId } from '../../repository/execution-states.js';
import { findExecution } from '../../repository/executions.js';
import { lastLogBlockId, logBlocks } from '../../repository/job-logs.js';
import type { Tables } from '../../repository/schema.js';
import { stepsOfExecution } from '../../repository/step-executions.js';
import type { Controller } from '../controller.js';
import type { ControllerEvents } from '../controller-setup.js';
import { threadOf } from '../job-log.js';
import { folderOfPart, recordsIn, threadFields } from './log-records.js';

const POLL_MS = 500;
/** An execution can become visible later than one with a higher id, so ids are looked at for this many polls. */
const POLLS_REMEMBERED = 20;

export interface Activity {
  readonly type: 'state' | 'progress' | 'log';
  readonly executionId: number;
  readonly data: object;
  readonly isLast?: boolean;
}

export type ActivitySource = Pick<Controller, 'on' | 'off'>;

interface Audience {
  wantsLog(): boolean;
  tell(activity: Activity): void;
}

/** What has been told of one execution. */
class Told {
  stage = 0;
  lastBlockId = 0;
  inRepository: 'unseen' | 'running' | 'ended' = 'unseen';
  idlePolls = 0;
  readonly logFoldersHere = new Set<string>();
  /** By step and partition. `Infinity` for one that runs here. */
  readonly records = new Map<string, number>();
}

const stageOf = (status: BatchStatus) => ['STARTING', 'STARTED', 'STOPPING'].indexOf(status) + 1 || 4;
const threadKey = ({ stepName, partition }: Progress) => `${partition} ${stepName}`;

export class ActivityWatch {
  readonly ready: Promise<void>;
  readonly #tables: Tables;
  readonly #controller: ActivitySource;
  readonly #audience: Audience;
  readonly #told = new Map<number, Told>();
  readonly #stopped = new AbortController();
  /** The highest id as of each of the last polls. */
  #highestIds: number[] = [];

  constructor(tables: Tables, controller: ActivitySource, audience: Audience) {
    this.#tables = tables;
    this.#controller = controller;
    this.#audience = audience;
    controller.on('state', this.#onState).on('log', this.#onLog).on('progress', this.#onProgress);
    this.ready = this.#takeStock();
    this.ready.then(() => this.#follow()).catch(() => {});
  }

  stop(): void {
    this.#stopped.abort();
    this.#controller.off('state', this.#onState).off('log', this.#onLog).off('progress', this.#onProgress);
  }

  readonly #onState = (...[{ executionId }, status]: ControllerEvents['state']) => this.#tellState(executionId, status);

  readonly #onLog = (...[executionId, work, record]: ControllerEvents['log']) => {
    const { folder, thread } = threadOf(work);
    this.#of(executionId).logFoldersHere.add(folder);
    this.#tell({ type: 'log', executionId, data: { ...threadFields(thread), ...record } });
  };

  readonly #onProgress = (...[executionId, progress]: ControllerEvents['progress']) => {
    this.#of(executionId).records.set(threadKey(progress), Infinity);
    this.#tellProgress(executionId, progress);
  };

  async #takeStock(): Promise<void> {
    const highest = await highestExecutionId(this.#tables);
    this.#highestIds = [highest];
    for (const { executionId, batchStatus, hasStarted } of await executionStates(this.#tables, highest)) {
      const told = this.#of(executionId);
      told.inRepository = 'running';
      told.stage = Math.max(told.stage, stageOf(batchStatus));
      if (hasStarted) told.lastBlockId = await lastLogBlockId(this.#tables, executionId);
    }
  }

  async #follow(): Promise<void> {
    for (;;) {
      await sleep(POLL_MS, undefined, { signal: this.#stopped.signal });
      // The server's duties report a repository that is away, and the next poll goes on where this one failed.
      await this.#poll().catch(() => {});
    }
  }

  async #poll(): Promise<void> {
    const states = await executionStates(this.#tables, this.#highestIds[0] ?? 0);
    const listed = new Set(states.map(({ executionId }) => executionId));
    for (const [executionId, told] of this.#told) {
      if (listed.has(executionId)) continue;
      const ended = told.inRepository === 'running' && (await findExecution(this.#tables, executionId));
      if (ended) await this.#catchUp({ ...ended, hasStarted: ended.startTime !== null });
      else if (++told.idlePolls > POLLS_REMEMBERED) this.#told.delete(executionId);
    }
    for (const state of states) await this.#catchUp(state);
    const highest = Math.max(this.#highestIds.at(-1) ?? 0, states.at(-1)?.executionId ?? 0);
    this.#highestIds = [...this.#highestIds, highest].slice(-POLLS_REMEMBERED);
  }

  async #catchUp({ executionId, batchStatus, hasStarted }: ExecutionState): Promise<void> {
    const told = this.#of(executionId);
    if (told.inRepository === 'ended') return;
    told.inRepository = 'running';
    this.#tellState(executionId, 'STARTING');
    if (hasStarted) {
      this.#tellState(executionId, 'STARTED');
      await this.#readLog(executionId, told);
      await this.#readProgress(executionId, told);
    }
    this.#tellState(executionId, batchStatus);
    if (!isRunning(batchStatus)) told.inRepository = 'ended';
  }

  async #readLog(executionId: number, told: Told): Promise<void> {
    if (!this.#audience.wantsLog()) {
      told.lastBlockId = await lastLogBlockId(this.#tables, executionId);
      return;
    }
    for await (const block of logBlocks(this.#tables, executionId, told.lastBlockId)) {
      told.lastBlockId = block.id;
      if (told.logFoldersHere.has(folderOfPart(block))) continue;
      for (const data of recordsIn(block)) this.#tell({ type: 'log', executionId, data });
    }
  }

  async #readProgress(executionId: number, told: Told): Promise<void> {
    for (const step of await stepsOfExecution(this.#tables, executionId)) {
      const threads = step.partitions.length > 0 ? step.partitions : [{ ...step, partitionNumber: TOP_LEVEL }];
      for (const { stepName, partitionNumber: partition, metrics, progress: fraction } of threads) {
        const progress = { stepName, partition, partitions: threads.length, records: metrics.READ_COUNT, fraction };
        if (progress.records <= (told.records.get(threadKey(progress)) ?? 0)) continue;
        told.records.set(threadKey(progress), progress.records);
        this.#tellProgress(executionId, progress);
      }
    }
  }

  #tellState(executionId: number, batchStatus: BatchStatus): void {
    const told = this.#of(executionId);
    if (stageOf(batchStatus) <= told.stage) return;
    told.stage = stageOf(batchStatus);
    this.#tell({ type: 'state', executionId, data: { batchStatus }, isLast: !isRunning(batchStatus) });
  }

  #tellProgress(executionId: number, { partition, ...progress }: Progress): void {
    const data = { ...progress, partition: partition === TOP_LEVEL ? null : partition };
    this.#tell({ type: 'progress', executionId, data });
  }

  #tell(activity: Activity): void {
    if (!this.#stopped.signal.aborted) this.#audience.tell(activity);
  }

  #of(executionId: number): Told {
    const told = this.#told.get(executionId) ?? new Told();
    this.#told.set(executionId, told);
    return told;
  }
}
