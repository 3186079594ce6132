// Whether a step or partition runs at all, and from where.

import type { Step } from '../job/model.js';
import { Settings } from '../job/settings.js';
import { engineMessages } from '../messages/catalogue/engine.js';
import { overrideMessages } from '../messages/catalogue/overrides.js';
import { BatchError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import { runBatchlet } from './batchlet.js';
import { bypassStep } from './bypass-step.js';
import { runChunkStep } from './chunk/chunk-step.js';
import { errorMessage } from './failure.js';
import type { JobThread } from './job-thread.js';
import { overrideFor } from './overrides.js';
import { runPartitionedStep } from './partitioned-step.js';
import { type PartitionWork, type ThreadHistory, type ThreadKey, type ThreadStorage, TOP_LEVEL } from './runtime.js';
import { refuseOtherDataSource, storageFor } from './step-storage.js';
import { type StepResult, StepThread } from './step-thread.js';

export type StepRunner = (job: JobThread, step: Step) => Promise<StepResult>;

export async function runStep(job: JobThread, step: Step, body = runBody): Promise<StepResult> {
  const { scope } = job.scope.enter(step.properties);
  const attributes = new Settings(`step ${step.id}`, {
    'start-limit': scope.attribute(step.startLimit),
    'allow-start-if-complete': scope.attribute(step.allowStartIfComplete),
  });
  const key = { stepName: step.id, partition: TOP_LEVEL };
  const storage = storageFor(job, step, key, job.scope);

  return withStorage(storage, async () => {
    const history = await trueHistory(job, key, storage).catch((error) => despiteDataSource(job, step, key, error));
    const completed = completedResult(history);
    const override = overrideFor(job.runtime, step, history);
    const isAfresh = completed !== undefined || override?.rerunFromStep !== undefined;
    const generation = (history?.generation ?? 1) + (isAfresh ? 1 : 0);
    if (override?.bypassStep !== undefined) return bypassStep(job.runtime, step, generation, override);
    if (completed && !override && !attributes.boolean('allow-start-if-complete')) {
      job.runtime.logger().info(formatMessage(engineMessages.passedOver(step.id, completed.exitStatus)));
      return completed;
    }
    const startLimit = attributes.integer('start-limit');
    if (startLimit && (history?.startCount ?? 0) >= startLimit) {
      throw new BatchError(engineMessages.startLimit(step.id, startLimit));
    }

    // A step's checkpoint means nothing to partitions, nor theirs to a step: all its work would be done again.
    const hasOtherProgress = step.partition ? history?.checkpoint?.records : history?.plan;
    if (!isAfresh && hasOtherProgress)
      throw new BatchError(engineMessages.partitioningChanged(step.id, !step.partition));

    await job.runtime.beforeStep?.(step);
    if (override)
      job.runtime.logger().warn(formatMessage(overrideMessages.rerun(step.id, override.user, override.reason)));
    const thread = await StepThread.start({ job, step, key, storage, generation, outerScope: job.scope });
    const storedPlan = isAfresh ? null : (history?.plan ?? null);
    return thread.run(() => (step.partition ? runPartitionedStep(thread, step.partition, storedPlan) : body(thread)));
  });
}

export async function runPartition(job: JobThread, step: Step, work: PartitionWork): Promise<StepResult> {
  const outerScope = job.scope.inPartition(work.partition.plan);
  const key = { stepName: step.id, partition: work.partition.index };
  const storage = storageFor(job, step, key, outerScope);

  return withStorage(storage, async () => {
    const completed = completedResult(await trueHistory(job, key, storage));
    if (completed) return completed;
    const thread = await StepThread.start({ job, step, key, storage, generation: work.generation, outerScope, work });
    return thread.run(() => runBody(thread));
  });
}

async function runBody(thread: StepThread): Promise<void> {
  const { chunk, batchlet } = thread.step;
  if (chunk) await runChunkStep(thread, chunk);
  else if (batchlet) await runBatchlet(thread, batchlet);
}

async function withStorage(storage: ThreadStorage, run: () => Promise<StepResult>): Promise<StepResult> {
  let result: StepResult | undefined;
  try {
    result = await run();
    return result;
  } finally {
    await storage.close(result?.batchStatus === 'COMPLETED');
  }
}

/** After a crash the data source can be ahead of the repository, even by the step's whole end. */
async function trueHistory(job: JobThread, key: ThreadKey, storage: ThreadStorage): Promise<ThreadHistory | undefined> {
  const { threads } = job.runtime;
  const history = await threads.find(key);
  if (!history || history.dataSource === null) return history;
  if (completedResult(history)) {
    if (history.dataSource === storage.identity) await storage.sweep?.(history.generation);
    return history;
  }
  refuseOtherDataSource(key, history, storage);
  await storage.repair(history.generation);
  return threads.find(key);
}

/** A bypass or a rerun is the way out when the data source, or the checkpoint in it, is gone. */
async function despiteDataSource({ runtime }: JobThread, step: Step, key: ThreadKey, error: unknown) {
  const history = await runtime.threads.find(key);
  if (runtime.control.isStop(error) || !overrideFor(runtime, step, history)) throw error;
  runtime.logger().warn(formatMessage(overrideMessages.notRepaired(step.id, errorMessage(error))));
  return history;
}

function completedResult(history: ThreadHistory | undefined): StepResult | undefined {
  if (history?.latest.batchStatus !== 'COMPLETED') return undefined;
  return { batchStatus: 'COMPLETED', exitStatus: history.latest.exitStatus ?? 'COMPLETED' };
}
