import type { JobListener } from '../job/artifacts.js';
import { allElements, type JobElement } from '../job/model.js';
import { engineMessages, lifecycleMessages } from '../messages/catalogue/engine.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import { describeFailure } from './failure.js';
import { FlowRunner } from './flow-runner.js';
import type { GridJob } from './grid/grid-job.js';
import { JobThread } from './job-thread.js';
import { faultIn, ownOverride, startingElement } from './overrides.js';
import { runPartition } from './run-step.js';
import type { FlowWork, Outcome, Runtime, Work } from './runtime.js';

/** The engine's one entry. It never throws: an error is a FAILED outcome. */
export function runWork(runtime: Runtime, work: Work): Promise<Outcome> {
  const job = new JobThread(runtime);
  switch (work.kind) {
    case 'job':
      return runJob(job);
    case 'flow':
      return runSplitFlow(job, work);
    case 'partition':
      return guarded(job, () => runPartition(job, findElement(job, 'step', work.stepName), work));
  }
}

async function runJob(job: JobThread): Promise<Outcome> {
  const { definition } = job.runtime;
  const name = `Job ${definition.model.id}`;
  job.logStart('job', name);

  let listeners: JobListener[] = [];
  let grid: GridJob | undefined;
  let outcome = await guarded(job, async () => {
    // A dispatcher takes the override without the job at hand.
    const override = ownOverride(job.runtime);
    const fault = override && faultIn(override, definition.model);
    if (fault) throw new InvalidInputError(fault);
    if (definition.model.elements.some((element) => element.kind === 'step' && element.grid))
      grid = await (await import('./grid/grid-job.js')).GridJob.of(job);
    listeners = await job.createAll<JobListener>(definition.model.listeners);
    grid?.listeners.push(...listeners);
    for (const listener of listeners) await listener.beforeJob?.();
    return new FlowRunner(job, grid?.runStep).runJob(definition.model.elements, startingElement(job.runtime));
  });
  job.context.exitStatus = outcome.exitStatus ?? job.context.exitStatus;

  for (const listener of listeners) {
    job.endStatus = outcome.batchStatus;
    const before = outcome;
    const after = await guarded(job, async () => {
      await listener.afterJob?.();
      return before;
    });
    if (!before.failure) outcome = after;
  }

  const reached = outcome;
  outcome = await guarded(job, async () => {
    await grid?.end(reached.batchStatus);
    return reached;
  });

  const { batchStatus, failure, restartAt } = outcome;
  const exitStatus = String(job.context.exitStatus ?? batchStatus);
  job.logEnd('job', name, batchStatus, exitStatus);
  return { batchStatus, exitStatus, failure, restartAt };
}

async function runSplitFlow(job: JobThread, { flowName }: FlowWork): Promise<Outcome> {
  job.logStart('flow', `Flow ${flowName}`);
  const outcome = await guarded(job, () => new FlowRunner(job).runSplitFlow(findElement(job, 'flow', flowName)));
  job.logEnd('flow', `Flow ${flowName}`, outcome.batchStatus, outcome.exitStatus ?? outcome.batchStatus);
  return outcome;
}

async function guarded(job: JobThread, run: () => Promise<Outcome>): Promise<Outcome> {
  try {
    return await run();
  } catch (error) {
    if (job.runtime.control.isStop(error)) return { batchStatus: 'STOPPED' };
    job.runtime.supervisor.failed?.(error);
    const failure = describeFailure(error);
    job.runtime.logger().error(formatMessage(lifecycleMessages.jobException(job.context.jobName, failure.detail)));
    return { batchStatus: 'FAILED', failure };
  }
}

function findElement<Kind extends JobElement['kind']>(job: JobThread, kind: Kind, id: string) {
  for (const element of allElements(job.runtime.definition.model.elements)) {
    if (element.kind === kind && element.id === id) return element as Extract<JobElement, { kind: Kind }>;
  }
  throw new BatchError(engineMessages.unknownTarget('The running job', id, ''));
}
