import { isRunning } from '../../job/status.js';
import type { Tables } from '../../repository/schema.js';
import { findStep } from '../../repository/step-executions.js';
import type { Report, StartedThread } from '../../servant/protocol.js';
import type { ThreadFacts } from '../../zos/smf/batch-record.js';

export interface EndedThread extends StartedThread {
  readonly pid: number;
  readonly cpuAfterMicros: number;
}

/** Follows the steps and partitions of one servant, so that one which is killed gets its record too. */
export class ThreadRecords {
  readonly #pid: number;
  readonly #write: (thread: EndedThread) => Promise<void>;
  readonly #open = new Map<number, StartedThread>();
  #written = Promise.resolve();

  /** `write` never throws. */
  constructor(pid: number, write: (thread: EndedThread) => Promise<void>) {
    this.#pid = pid;
    this.#write = write;
  }

  hear(report: Report): void {
    if (report.type === 'thread-started') this.#open.set(report.thread.threadId, report.thread);
    if (report.type === 'thread-ended') this.#end(report.threadId, report.cpuMicros);
  }

  /** `cpuMicros` is the last that was seen of the servant. */
  close(cpuMicros: number): Promise<void> {
    for (const threadId of this.#open.keys()) this.#end(threadId, cpuMicros);
    return this.#written;
  }

  #end(threadId: number, cpuMicros: number): void {
    const started = this.#open.get(threadId);
    if (!started) return;
    this.#open.delete(threadId);
    const thread = { ...started, pid: this.#pid, cpuAfterMicros: Math.max(cpuMicros, started.cpuBeforeMicros) };
    this.#written = this.#written.then(() => this.#write(thread));
  }
}

export async function threadFactsOf(tables: Tables, thread: EndedThread): Promise<ThreadFacts | undefined> {
  const step = await findStep(tables, thread.stepExecutionId);
  const record = step && [step, ...step.partitions].find(({ stepExecutionId }) => stepExecutionId === thread.threadId);
  if (!step || !record) return undefined;
  const plan = await tables
    .selectFrom('STEPTHREADINSTANCE')
    .select('PARTITIONPLANSIZE')
    .where((row) => row.and({ FK_JOBINSTANCEID: thread.instanceId, STEPNAME: step.stepName, PARTNUM: -1 }))
    .executeTakeFirst();
  const wasKilled = isRunning(record.batchStatus);
  return {
    ...thread,
    stepName: step.stepName,
    partitionsPlanned: Math.max(plan?.PARTITIONPLANSIZE ?? 0, 0),
    partitionsRun: record === step ? step.partitions.length : 0,
    batchStatus: wasKilled ? 'FAILED' : record.batchStatus,
    exitStatus: wasKilled ? 'FAILED' : (record.exitStatus ?? ''),
    startTime: Number(record.startTime),
    endTime: (record.endTime ?? new Date()).getTime(),
    metrics: record.metrics,
  };
}
