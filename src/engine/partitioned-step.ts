import type { PartitionAnalyzer, PartitionPlan, PartitionReducer } from '../job/artifacts.js';
import type { Partition } from '../job/model.js';
import { engineMessages } from '../messages/catalogue/engine.js';
import { BatchError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import { runLimited } from './awaitable.js';
import { sumCounts } from './checkpoint.js';
import { joinWriterOutput } from './join-writer-output.js';
import { checkPartitionOutputs } from './partition-outputs.js';
import { planPartitions } from './partition-plan.js';
import type { PartitionWork, ThreadHistory } from './runtime.js';
import { revive } from './state-codec.js';
import { refuseOtherDataSource, storageFor } from './step-storage.js';
import type { StepThread } from './step-thread.js';

export async function runPartitionedStep(thread: StepThread, partition: Partition, stored: PartitionPlan | null) {
  const reducer = partition.reducer ? await thread.create<PartitionReducer>(partition.reducer) : {};
  const analyzer = partition.analyzer ? await thread.create<PartitionAnalyzer>(partition.analyzer) : {};

  await thread.attempt(async () => {
    await reducer.beginPartitionedStep?.();
    const { plan, afresh } = await planPartitions(thread, partition, stored);
    checkPartitionOutputs(thread, plan);
    if (afresh && stored) await reducer.rollbackPartitionedStep?.();
    await thread.state.commitChanges();
    const generation = await thread.runtime.threads.savePlan(thread.step.id, plan, afresh);

    await runPartitions(thread, plan, generation, analyzer);
    if (thread.endStatus) return;
    await joinOutputs(thread, plan);
    await reducer.beforePartitionedStepCompletion?.();
  });

  if (thread.endStatus) await thread.attempt(() => reducer.rollbackPartitionedStep?.());
  await reducer.afterPartitionedStepCompletion?.(thread.endStatus ? 'ROLLBACK' : 'COMMIT');
}

async function runPartitions(thread: StepThread, plan: PartitionPlan, generation: number, analyzer: PartitionAnalyzer) {
  const { dispatcher, control } = thread.runtime;
  const stepName = thread.step.id;

  // The analyzer's calls come one at a time, and each commits, so that it holds no lock that a partition needs.
  let analysis: Promise<unknown> = Promise.resolve();
  const analyze = (call: () => unknown) => {
    const analyzeAndCommit = async () => {
      await call();
      await thread.state.commitChanges();
    };
    analysis = analysis.then(() => thread.attempt(analyzeAndCommit));
  };

  // A missing table fails every partition alike. Each has its own log, so the step tells of a cause once.
  const causes = new Set<string | undefined>();
  const reportFailure = (index: number, cause: string) => {
    const [gist] = cause.split('\n');
    if (causes.size === 0) thread.fail(new BatchError(engineMessages.partitionFailed(stepName, index, cause)));
    else if (!causes.has(gist))
      thread.runtime.logger().warn(formatMessage(engineMessages.partitionFailedToo(stepName, index, cause)));
    causes.add(gist);
  };

  const run = async (index: number) => {
    await control.untilResumed();
    if (control.stopping) {
      thread.endStatus ??= 'STOPPED';
      return;
    }
    const partition = { index, count: plan.partitions, plan: plan.partitionProperties?.[index] ?? {} };
    const { stepExecutionId } = thread.context;
    const work: PartitionWork = { kind: 'partition', stepName, stepExecutionId, generation, partition };
    const outcome = await dispatcher.run(work, (data) => analyze(() => analyzer.analyzeCollectorData?.(revive(data))));

    const { batchStatus, exitStatus = batchStatus, failure } = outcome;
    if (failure) reportFailure(index, failure.message);
    if (batchStatus === 'STOPPED') thread.endStatus ??= 'STOPPED';
    analyze(() => analyzer.analyzeStatus?.(batchStatus, exitStatus));
  };

  const before = await histories(thread, plan);
  await checkDataSources(thread, plan, before);
  const runs = before.flatMap((history, index) =>
    history?.latest.batchStatus === 'COMPLETED' ? [] : () => run(index),
  );
  await runLimited(runs, Math.min(plan.threads || plan.partitions, dispatcher.concurrency));
  await analysis;

  const ranNow = (await histories(thread, plan)).filter(
    (history, index) => history?.latest.stepExecutionId !== before[index]?.latest.stepExecutionId,
  );
  thread.state.counts = sumCounts(ranNow.flatMap((history) => history?.counts ?? []));
}

/** Before any partition runs: one that has not begun knows no data source, and would write to whichever is given. */
async function checkDataSources({ job, step }: StepThread, plan: PartitionPlan, before: (ThreadHistory | undefined)[]) {
  for (const [partition, history] of before.entries()) {
    if (!history) continue;
    const key = { stepName: step.id, partition };
    const storage = storageFor(job, step, key, job.scope.inPartition(plan.partitionProperties?.[partition] ?? {}));
    await storage.close(false);
    refuseOtherDataSource(key, history, storage);
  }
}

async function joinOutputs(thread: StepThread, plan: PartitionPlan): Promise<void> {
  const writer = thread.step.chunk?.writer;
  // A ref that comes from the plan can differ by partition, so there is no one writer to ask.
  if (!writer || writer.ref.includes('partitionPlan')) return;
  const { factory, context } = thread.job.prepare(writer, thread.surroundings);
  const checkpoints = (await histories(thread, plan)).map((history) => revive(history?.checkpoint?.writer ?? null));
  await joinWriterOutput(factory, context, checkpoints);
}

function histories({ runtime, step }: StepThread, plan: PartitionPlan): Promise<(ThreadHistory | undefined)[]> {
  const find = (_: unknown, partition: number) => runtime.threads.find({ stepName: step.id, partition });
  return Promise.all(Array.from({ length: plan.partitions }, find));
}
