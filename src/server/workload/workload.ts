import type { Pace } from '../../engine/execution-control.js';
import { workloadMessages } from '../../messages/catalogue/workload.js';
import type { Message } from '../../messages/message.js';
import type { LoadedJob } from '../../operator/launcher.js';
import { findAlerts } from '../../repository/alerts/alerts.js';
import type { ExecutionIds } from '../../repository/executions.js';
import type { InstanceRecord } from '../../repository/instances.js';
import { DEFAULT_CLASS } from '../../repository/scheduler/job-classes.js';
import type { JobTerms } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';
import { DEFAULT_TRANSACTION_CLASS, type WorkloadClasses } from '../../repository/workload/classes.js';
import type { Qualifiers } from '../../zos/system.js';
import { ExecutionWatch } from '../alerts/execution-watch.js';
import { classify, policyOfOneClass, type WorkloadPolicy } from './classification.js';
import { PaceKeeper } from './pace-keeper.js';
import { keepLooking, type Tell } from './repeat.js';

const LATENESS_CHECK_MS = 500;

export interface WatchedLateness {
  /** The job has started, and its log is to have the warnings, the earlier ones too. */
  logTo(jobLog: Tell): void;
  end(): Promise<void>;
}

/** What a controller does so that its jobs fit in beside other work: their classes, paces and alerts. */
export class Workload {
  readonly #tables: Tables;
  readonly #policy: WorkloadPolicy;
  readonly #paces: PaceKeeper;

  constructor(tables: Tables, policy = policyOfOneClass(DEFAULT_TRANSACTION_CLASS)) {
    this.#tables = tables;
    this.#policy = policy;
    this.#paces = new PaceKeeper(tables);
  }

  /** The server that runs the job decides. One that runs only a partition finds that decision. */
  classify(instance: InstanceRecord, terms: JobTerms | undefined, { model }: LoadedJob): WorkloadClasses {
    return classify(this.#policy, { instance, terms: terms ?? { jobClass: DEFAULT_CLASS, accounting: '' }, model });
  }

  /** Undefined where there is no policy to speak of. */
  describe({ transactionClass, serviceClass, reportClass }: WorkloadClasses): Message | undefined {
    const hasPolicy = this.#policy.rules.length + this.#policy.serviceClasses.size > 0;
    return hasPolicy ? workloadMessages.classified(transactionClass, serviceClass, reportClass) : undefined;
  }

  /** Undefined if this server's servants join none. */
  workUnitOf(
    instance: InstanceRecord,
    accounting: string,
    { transactionClass }: WorkloadClasses,
  ): Qualifiers | undefined {
    const { collectionName } = this.#policy;
    if (collectionName === undefined) return undefined;
    return {
      transactionClass,
      transactionName: instance.jobName,
      user: instance.submitter,
      collectionName,
      accounting,
    };
  }

  followPace({ serviceClass }: WorkloadClasses, tell: Tell, apply: (pace: Pace | undefined) => void) {
    return this.#paces.follow(serviceClass, tell, apply);
  }

  /** `tellWaiting` gets the warnings for as long as the job has no log. */
  async watchLateness(
    ids: ExecutionIds,
    terms: JobTerms | undefined,
    tellWaiting: Tell,
  ): Promise<WatchedLateness | undefined> {
    const { executionId } = ids;
    const watch = terms && (await ExecutionWatch.of(this.#tables, ids, terms));
    if (!watch) return undefined;
    const early: Message[] = [];
    let log: Tell | undefined;
    let hasEnded = false;
    const tell: Tell = (message) => {
      if (!log) early.push(message);
      (log ?? tellWaiting)(message);
    };
    const told = new Set<number>();
    const looking = await keepLooking('progress', LATENESS_CHECK_MS, tell, async () => {
      await watch.look({ hasEnded });
      // Another server may have raised some while the job was queued. A late file's step logs its own.
      for (const { alertId, kind, message } of (await findAlerts(this.#tables, { executionId })).toReversed()) {
        if (kind !== 'fileLate' && !told.has(alertId)) tell(message);
        told.add(alertId);
      }
    });
    return {
      logTo(jobLog) {
        log = jobLog;
        for (const message of early) jobLog(message);
      },
      async end() {
        if (hasEnded) return;
        hasEnded = true;
        await looking.stop({ looksAgain: true });
      },
    };
  }
}
