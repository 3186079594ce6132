// xJCL does not say what kind a step is. The methods of its class do.
import type { Batchlet } from '../../job/artifacts.js';
import type { GridWork } from '../../job/grid/model.js';
import type { BatchJobStep, CIWork } from '../../job/grid/programming-model.js';
import { Settings } from '../../job/settings.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { processBatchlet } from '../batchlet.js';
import type { GridContext } from './grid-context.js';
import { leadingCode, returnCodeFrom, type StepEnd } from './step-end.js';
import { runStepLoop } from './step-loop.js';

export interface JobProgress {
  /** Some step of the instance has got past its setup, so a failure leaves work that only a restart can finish. */
  hasBegun: boolean;
  setRestartable(restartable: boolean): Promise<void>;
}

/** Gives undefined if the work did not reach its end. */
export async function runGridWork(
  context: GridContext,
  grid: GridWork,
  job: JobProgress,
): Promise<StepEnd | undefined> {
  const { thread } = context;
  if (grid.parallel) return (await import('./parallel/manager.js')).runParallelStep(context, grid.parallel, job);
  const { artifact, properties } = await context.make<Partial<BatchJobStep & CIWork & Batchlet>>(grid.artifact);
  if (!artifact.processJobStep && !artifact.run && !artifact.process)
    throw new InvalidInputError(gridMessages.notAStep(grid.artifact.ref));
  await artifact.setProperties?.(properties);
  if (artifact.processJobStep) return runStepLoop(context, grid, artifact as BatchJobStep, job);

  const settings = new Settings(`step ${thread.step.id}`, thread.context.properties);
  const isRestartable = settings.boolean('zbatch.restartable') ?? !(grid.isNative || artifact.run);
  // Said beforehand, since a step that is killed says nothing afterwards.
  if (!thread.runtime.control.stopping) await job.setRestartable(isRestartable);
  job.hasBegun = true;
  await processBatchlet(thread, artifact.run ? asBatchlet(artifact as CIWork) : (artifact as Batchlet));
  return { returnCode: leadingCode(thread.context.exitStatus), failsJob: false };
}

function asBatchlet(work: CIWork): Batchlet {
  return { process: async () => returnCodeFrom(await work.run(), 'run'), stop: () => work.release?.() };
}
