import { hostname } from 'node:os';
import { errorMessage } from '../../engine/failure.js';
import type { Outcome } from '../../engine/runtime.js';
import { returnCode } from '../../job/status.js';
import { smfMessages, zosMessages } from '../../messages/catalogue/workload.js';
import type { Message } from '../../messages/message.js';
import type { Tables } from '../../repository/schema.js';
import { claimSmfDue, markSmfDue, owedToSmf, settleSmfDue } from '../../repository/workload/smf-due.js';
import { ACTIVITY, activityRecord } from '../../zos/smf/activity-record.js';
import { BATCH, batchRecord } from '../../zos/smf/batch-record.js';
import type { JobFacts } from '../../zos/smf/job-data.js';
import type { Origin } from '../../zos/smf/record.js';
import { SmfWriter } from '../../zos/smf/smf-writer.js';
import type { ServerFolders } from '../config/server-folders.js';
import type { SmfSettings } from '../config/smf.js';
import { ownManifest } from '../own-package.js';
import { jobFactsOf } from './job-facts.js';
import { ThreadRecords, threadFactsOf } from './thread-records.js';

/** A job's records that could not be written are tried again after this long. */
const CLAIM_MS = 60_000;

/** A server's SMF records. One that cannot be written is logged, and never fails its job. */
export class SmfRecorder {
  readonly #tables: Tables;
  readonly #writer: SmfWriter;
  readonly #origin: Origin;
  readonly #log: (message: Message) => void;

  /** Throws if the addon is not built. */
  constructor(tables: Tables, { type, file }: SmfSettings, folders: ServerFolders, log: (message: Message) => void) {
    this.#tables = tables;
    this.#writer = new SmfWriter(type, file);
    this.#log = log;
    this.#origin = {
      type,
      system: (hostname().split('.')[0] ?? '').toUpperCase(),
      serverName: folders.name.toUpperCase(),
      jobName: (process.env._BPX_JOBNAME || folders.name).toUpperCase(),
      folder: folders.config,
      version: ownManifest().version,
      pid: process.pid,
    };
  }

  announce(): void {
    try {
      const dropped = [ACTIVITY, BATCH].filter(({ subtype }) => !this.#writer.isRecorded(subtype));
      for (const { subtype } of dropped) this.#log(smfMessages.notRecorded(this.#origin.type, subtype));
      this.#log(zosMessages.available('SMF', this.#writer.destination));
    } catch (error) {
      this.#log(zosMessages.unavailable('SMF', errorMessage(error)));
    }
  }

  jobStarts(executionId: number): Promise<void> {
    return markSmfDue(this.#tables, executionId);
  }

  servantStarts(executionId: number, pid: number): ThreadRecords {
    return new ThreadRecords(pid, (ended) =>
      this.#attempt(`step execution ${ended.threadId}`, async () => {
        const [job, thread] = [await jobFactsOf(this.#tables, executionId), await threadFactsOf(this.#tables, ended)];
        if (job && thread) this.#writer.write(BATCH.subtype, () => batchRecord(this.#origin, job, thread));
      }),
    );
  }

  /** Call it before the end is recorded, and what it gives after. In between, a client that waits may purge the job. */
  async jobEnds(executionId: number, { batchStatus, exitStatus = batchStatus }: Outcome): Promise<() => Promise<void>> {
    let expected: JobFacts | undefined;
    await this.#attempt(`job execution ${executionId}`, async () => {
      const job =
        (await claimSmfDue(this.#tables, executionId, CLAIM_MS)) && (await jobFactsOf(this.#tables, executionId));
      if (job) expected = { ...job, batchStatus, exitStatus, returnCode: returnCode(batchStatus, exitStatus) };
    });
    return async () => expected && this.#writeJob(executionId, expected);
  }

  /** For the jobs of servers that died, and for records that failed. */
  async writeOwed(): Promise<void> {
    for (const executionId of await owedToSmf(this.#tables)) {
      if (await claimSmfDue(this.#tables, executionId, CLAIM_MS)) await this.#writeJob(executionId);
    }
  }

  #writeJob(executionId: number, ifPurged?: JobFacts): Promise<void> {
    return this.#attempt(`job execution ${executionId}`, async () => {
      const job = (await jobFactsOf(this.#tables, executionId)) ?? ifPurged;
      if (!job) return;
      this.#writer.write(BATCH.subtype, () => batchRecord(this.#origin, job));
      this.#writer.write(ACTIVITY.subtype, () => activityRecord(this.#origin, job));
      await settleSmfDue(this.#tables, executionId);
    });
  }

  async #attempt(what: string, write: () => Promise<void>): Promise<void> {
    await write().catch((error) => this.#log(smfMessages.notWritten(what, errorMessage(error))));
  }
}
