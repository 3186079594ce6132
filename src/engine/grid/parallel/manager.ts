// The Parallel Job Manager: one step of the top job, which is one logical transaction around its sub-jobs.
import type { Properties } from '../../../job/context.js';
import type { ParallelWork } from '../../../job/grid/model.js';
import { MANAGER, PARALLEL_PROPERTIES, SPIS } from '../../../job/grid/parallel-names.js';
import { Settings } from '../../../job/settings.js';
import { parallelMessages } from '../../../messages/catalogue/parallel.js';
import { formatMessage, type Message } from '../../../messages/message.js';
import { SENSITIVE_FIELDS } from '../../sensitive/declared-fields.js';
import type { StepThread } from '../../step-thread.js';
import type { GridContext } from '../grid-context.js';
import type { JobProgress } from '../run-grid-work.js';
import { returnCodeFrom, type StepEnd } from '../step-end.js';
import { type Callbacks, chosenBy, createCallbacks, valuesFrom } from './callbacks.js';
import { failureOf, SubJobWatch } from './sub-job-watch.js';
import type { SubJobOrder, SubJobStatus } from './sub-jobs.js';
import { type Share, TransactionLog } from './transaction-log.js';

/** Gives undefined unless the logical transaction has committed. */
export async function runParallelStep(
  context: GridContext,
  work: ParallelWork,
  job: JobProgress,
): Promise<StepEnd | undefined> {
  const { thread } = context;
  const { subJobs } = thread.runtime;
  const settings = new Settings(`step ${thread.step.id}`, thread.context.properties);
  const maxConcurrent = settings.integer(PARALLEL_PROPERTIES.maxConcurrent, 1) ?? Infinity;
  const log = new TransactionLog(thread, settings.optional(PARALLEL_PROPERTIES.txId)?.trim() || context.getJobID());

  const isSaved = settings.boolean(PARALLEL_PROPERTIES.persistsContext) ?? true;
  const field = isSaved ? 'persistentUserData' : 'transientUserData';
  context.parallel = {
    scope: 'manager',
    getParallelJobName: () => thread.job.context.jobName,
    getLogicalTXID: () => log.entry.txId,
    getUserData: () => thread.context[field],
    setUserData(data) {
      thread.context[field] = data;
    },
  };
  const callbacks = await createCallbacks(context, work);
  const orderFor = orders(context, work, log, callbacks);
  const watch = new SubJobWatch({ thread, subJobs, log, analyzer: callbacks.analyzer, maxConcurrent, orderFor });
  return new LogicalTransaction({ thread, job, log, watch, callbacks }).run();
}

/** All but the Parameterizer's values are this execution's, so a restart can correct them. */
function orders(context: GridContext, work: ParallelWork, log: TransactionLog, { isBuiltIn }: Callbacks) {
  const { job, step, runtime, context: stepContext } = context.thread;
  const { form, jobClass, isLocal } = work;
  const { properties } = stepContext;
  const plain = step.properties
    .filter(({ name }) => !/^(com\.ibm|zbatch)\./.test(name))
    .map(({ name }) => [name, properties[name] ?? '']);
  const shared: Properties = {
    ...(form !== 'saved' && runtime.execution.parameters),
    ...((form !== 'saved' || isBuiltIn) && Object.fromEntries(plain)),
  };
  const { instanceId: topInstanceId, jobName: topJobName } = job.context;
  const collector = properties[SPIS.collector.property]?.trim() || undefined;
  const sensitiveFields = (form === 'saved' && job.context.properties[SENSITIVE_FIELDS]?.trim()) || undefined;

  return (number: number, { values, round }: Share): SubJobOrder => {
    const { txId } = log.entry;
    const own = {
      ...(form === 'saved' && { jobname: context.getJobID() }),
      'parallel.jobname': topJobName,
      'parallel.jobmanager': MANAGER,
      logicalTXID: txId,
    };
    return {
      link: {
        form,
        jobClass,
        topInstanceId,
        topJobName,
        txId,
        stepName: step.id,
        number,
        round,
        collector,
        sensitiveFields,
      },
      savedJob: form === 'saved' ? properties[PARALLEL_PROPERTIES.subJobName]?.trim() : undefined,
      values: { ...shared, ...values, ...own },
      isLocal,
    };
  };
}

interface TransactionParts {
  readonly thread: StepThread;
  readonly job: JobProgress;
  readonly log: TransactionLog;
  readonly watch: SubJobWatch;
  readonly callbacks: Callbacks;
}

class LogicalTransaction {
  readonly #parts: TransactionParts;

  constructor(parts: TransactionParts) {
    this.#parts = parts;
  }

  async run(): Promise<StepEnd | undefined> {
    const { thread, log, watch } = this.#parts;
    await watch.look();
    if (log.entry.phase === 'active') {
      this.#tell('warn', parallelMessages.inDoubt(log.entry.txId));
      await this.#rollBack();
    }
    await this.#conclude();
    if (log.entry.phase === 'idle' && (await this.#mayBegin())) {
      await this.#plan();
      await log.write({ phase: 'active' });
      if (!(await this.#commit())) await this.#rollBack();
      await this.#conclude();
    }
    if (log.entry.phase === 'committed') return { returnCode: log.entry.returnCode, failsJob: false };
    await this.#mayBegin();
    thread.endStatus ??= 'STOPPED';
    return undefined;
  }

  /** A sub-job that can never be restarted is the end of the whole job. */
  async #mayBegin(): Promise<boolean> {
    const { thread, job } = this.#parts;
    const lost = this.#beyondRestart;
    if (lost?.end) {
      await job.setRestartable(false);
      const isAsked = thread.runtime.control.stopping && lost.end.state === 'cancelled';
      if (!isAsked && !thread.endStatus) thread.fail(failureOf(lost.jobId, lost.end));
    }
    return !lost && !thread.endStatus && !thread.runtime.control.stopping;
  }

  get #beyondRestart(): SubJobStatus | undefined {
    const subJobs = [...this.#parts.watch.current.values()];
    return subJobs.find(({ end }) => end?.state === 'execution_failed' || end?.state === 'cancelled');
  }

  /** Once any sub-job has had a share, another division could do records twice, or leave some out. */
  async #plan(): Promise<void> {
    const { thread, job, log, watch, callbacks } = this.#parts;
    const { txId, shares } = log.entry;
    if (watch.current.size === 0 && shares.every(({ round }) => round === 1)) {
      const { jobName } = thread.job.context;
      const all = valuesFrom(await callbacks.parameterizer.parameterize(jobName, txId, thread.context.properties));
      await log.write({ shares: all.map((values) => ({ values, round: 1, analyzed: 0, reported: 0 })) });
    }
    job.hasBegun = true;
  }

  /** False if it must be rolled back. */
  async #commit(): Promise<boolean> {
    const { thread, log, watch, callbacks } = this.#parts;
    const { synchronization, analyzer } = callbacks;
    const { txId, shares } = log.entry;
    try {
      await synchronization.begin?.(txId);
      await thread.state.commitChanges();
      this.#tell('info', parallelMessages.begun(txId, shares.length, watch.unfinished.length));
      await watch.run();
      if (thread.endStatus || watch.unfinished.length > 0) return false;

      await synchronization.beforeCompletion?.(txId);
      const codes = Array.from(watch.current.values(), ({ end }) => end?.returnCode ?? 0);
      const answer = analyzer.getReturnCode
        ? await analyzer.getReturnCode(thread.job.context.jobName, txId)
        : codes.toSorted((a, b) => b - a)[0];
      await log.write({ phase: 'committing', returnCode: returnCodeFrom(answer, 'getReturnCode') });
      return true;
    } catch (error) {
      thread.fail(error);
      await thread.state.rollback();
      return false;
    }
  }

  /** If this throws, the transaction stays in doubt, and a restart rolls it back. */
  async #rollBack(): Promise<void> {
    const { log, watch, callbacks } = this.#parts;
    await watch.cancelAll();
    const isRestartable = !this.#beyondRestart;
    const instructions = await callbacks.synchronization.rollBack?.(log.entry.txId, isRestartable);
    const afresh = isRestartable ? chosenBy(instructions, [...watch.current.values()]) : [];
    const shares = log.entry.shares.map((share, index) =>
      afresh.some(({ number }) => number === index + 1)
        ? { ...share, round: share.round + 1, analyzed: 0, reported: 0 }
        : share,
    );
    await log.write({ phase: 'rolling-back', shares });
    if (afresh.length > 0) this.#tell('warn', parallelMessages.afresh(afresh.map(({ jobId }) => jobId)));
    await watch.look();
  }

  /** Tells of an outcome that is logged. */
  async #conclude(): Promise<void> {
    const { log, callbacks } = this.#parts;
    const { phase, txId } = log.entry;
    if (phase !== 'committing' && phase !== 'rolling-back') return;
    const isCommit = phase === 'committing';
    await callbacks.synchronization.afterCompletion?.(txId, isCommit ? 'COMMIT' : 'ROLLBACK');
    await log.write({ phase: isCommit ? 'committed' : 'idle' });
    if (isCommit) this.#tell('info', parallelMessages.committed(txId));
    else this.#tell('warn', parallelMessages.rolledBack(txId));
  }

  #tell(level: 'info' | 'warn', message: Message): void {
    this.#parts.thread.runtime.logger()[level](formatMessage(message));
  }
}
