// What the steps of a job from xJCL have between them: return codes, and whether the job can be restarted.

import type { GridWork, Guard } from '../../job/grid/model.js';
import type { GridJobListener, ResultsAlgorithm } from '../../job/grid/programming-model.js';
import type { Step } from '../../job/model.js';
import type { EndStatus } from '../../job/status.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import type { Verdict } from '../checkpoint.js';
import type { JobThread } from '../job-thread.js';
import { runStep, type StepRunner } from '../run-step.js';
import { TOP_LEVEL } from '../runtime.js';
import type { StepThread } from '../step-thread.js';
import { GridContext } from './grid-context.js';
import { refuseChangedForm } from './parallel/changed-form.js';
import { SubJobScope } from './parallel/sub-job-scope.js';
import { type JobProgress, runGridWork } from './run-grid-work.js';
import { leadingCode, returnCodeFrom, type StepEnd } from './step-end.js';

const COMPARE: Record<Guard['tests'][number]['operator'], (code: number, value: number) => boolean> = {
  eq: (code, value) => code === value,
  ne: (code, value) => code !== value,
  lt: (code, value) => code < value,
  gt: (code, value) => code > value,
  le: (code, value) => code <= value,
  ge: (code, value) => code >= value,
};

export class GridJob implements JobProgress {
  readonly listeners: GridJobListener[] = [];
  hasBegun: boolean;
  readonly #job: JobThread;
  readonly #stepCodes = new Map<string, number>();
  readonly #subJob: SubJobScope | undefined;
  #returnCode = 0;
  #isRestartable = true;

  static async of(job: JobThread): Promise<GridJob> {
    const { threads, definition } = job.runtime;
    await refuseChangedForm(job.runtime);
    for (const { id } of definition.model.elements) {
      if (await threads.find({ stepName: id, partition: TOP_LEVEL })) return new GridJob(job, true);
    }
    return new GridJob(job, false);
  }

  private constructor(job: JobThread, hasBegun: boolean) {
    this.#job = job;
    this.#subJob = job.runtime.topJob && new SubJobScope(job.runtime.topJob);
    this.hasBegun = hasBegun;
  }

  readonly runStep: StepRunner = async (job, step) => {
    const { grid } = step;
    if (!grid) return runStep(job, step);
    if (grid.guard && !this.#holds(grid.guard)) {
      this.#log('info', gridMessages.bypassed(step.id));
      return { batchStatus: 'COMPLETED', exitStatus: 'BYPASSED' };
    }
    const result = await runStep(job, step, (thread) => this.#runBody(thread, grid));
    if (result.batchStatus === 'COMPLETED') await this.#accept(step);
    return result;
  };

  async setRestartable(restartable: boolean): Promise<void> {
    if (restartable !== this.#isRestartable) await this.#job.runtime.threads.setRestartable(restartable);
    this.#isRestartable = restartable;
  }

  /** Only a normal end shows the application's return code. */
  async end(batchStatus: EndStatus): Promise<void> {
    const { context } = this.#job;
    if (batchStatus === 'COMPLETED') context.exitStatus ??= String(this.#returnCode);
    if (batchStatus !== 'FAILED' || this.hasBegun) return;
    // The same work would be refused if it were submitted again, so a restart is the only way left to do it.
    if (context.properties['zbatch.identifyingParameters']?.trim()) return;
    await this.setRestartable(false);
    this.#log('warn', gridMessages.failedInSetup());
  }

  /** A test of a step that was bypassed is false. */
  #holds({ condition, tests }: Guard): boolean {
    return tests[condition === 'OR' ? 'some' : 'every'](({ step, operator, value }) => {
      const code = this.#stepCodes.get(step);
      return code !== undefined && COMPARE[operator](code, value);
    });
  }

  async #runBody(thread: StepThread, grid: GridWork): Promise<void> {
    const { id } = thread.step;
    const context = new GridContext(thread, this.#subJob);
    for (const listener of this.listeners) await listener.beforeStep?.(id);
    await thread.attempt(async () => {
      const end = await runGridWork(context, grid, this);
      if (!end || (thread.endStatus ?? 'COMPLETED') !== 'COMPLETED') return;
      thread.endStatus = 'COMPLETED';
      thread.context.exitStatus = String(end.returnCode);
      thread.verdict = await this.#judge(context, grid, end);
    });
    for (const listener of this.listeners) await listener.afterStep?.(id, thread.verdict?.returnCode ?? null);
  }

  async #judge(context: GridContext, { results, parallel }: GridWork, end: StepEnd): Promise<Verdict> {
    // The analyzer speaks for the whole job, unless only one step is parallel.
    let code = parallel && parallel.form !== 'step' ? end.returnCode : this.#returnCode;
    for (const ref of results) {
      const { artifact, properties } = await context.make<ResultsAlgorithm>(ref, 'fireResultsAlgorithms');
      await artifact.initialize?.(properties);
      const answer = await artifact.fireResultsAlgorithms(
        context.getJobID(),
        context.getStepID(),
        end.returnCode,
        code,
      );
      code = returnCodeFrom(answer ?? 'nothing', 'fireResultsAlgorithms');
    }
    return { ...end, jobReturnCode: code, subJobScope: this.#subJob?.save() };
  }

  /** From the repository, so that a step which an earlier execution completed counts just the same. */
  async #accept({ id, grid }: Step): Promise<void> {
    const history = await this.#job.runtime.threads.find({ stepName: id, partition: TOP_LEVEL });
    const verdict = history?.checkpoint?.finished?.verdict;
    this.hasBegun = true;
    // An administrator has bypassed it.
    if (!verdict) return void this.#stepCodes.set(id, leadingCode(history?.latest.exitStatus));
    const { returnCode, jobReturnCode, failsJob, subJobScope } = verdict;
    if (subJobScope) this.#subJob?.resume(subJobScope);
    this.#stepCodes.set(id, returnCode);
    this.#returnCode = jobReturnCode;
    this.#log('info', gridMessages.returnCodes(id, returnCode, jobReturnCode));
    if (returnCode !== 0 && returnCode !== jobReturnCode && grid?.results.length === 0)
      this.#log('warn', gridMessages.returnCodeDropped(id, returnCode));
    await this.setRestartable(!failsJob);
    if (failsJob) throw new BatchError(gridMessages.executionFailed(id, returnCode));
  }

  #log(level: 'info' | 'warn', message: Message): void {
    this.#job.runtime.logger()[level](formatMessage(message));
  }
}
