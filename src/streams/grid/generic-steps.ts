// The steps that read `inputStream`, hand each record to a processor, and write `outputStream`.
import { andThen } from '../../engine/awaitable.js';
import type { Awaitable } from '../../job/artifacts.js';
import type { ArtifactContext } from '../../job/context.js';
import type { BatchRecordProcessor, ThresholdPolicy } from '../../job/grid/framework.js';
import {
  type BatchDataInputStream,
  type BatchDataOutputStream,
  type BatchDataStream,
  type BatchJobStep,
  jobStepContext,
  type StepCode,
} from '../../job/grid/programming-model.js';
import { Settings } from '../../job/settings.js';
import { engineMessages } from '../../messages/catalogue/engine.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage } from '../../messages/message.js';

/** What a step does after a record, beyond writing its result. */
interface RecordWatch {
  start(): unknown;
  after(record: unknown, isWritten: boolean): Awaitable<StepCode>;
}

function streamWith<Stream extends BatchDataStream>(
  context: ArtifactContext,
  name: string,
  method: keyof Stream & string,
) {
  const stream = jobStepContext(context).getBatchDataStream<Stream>(name);
  if (typeof stream[method] !== 'function') throw new InvalidInputError(gridMessages.wrongStream(name, method));
  return stream;
}

async function recordStep(className: string, context: ArtifactContext, watch: RecordWatch): Promise<BatchJobStep> {
  const grid = jobStepContext(context);
  const processorClass = new Settings(className, context.properties).required('BATCHRECORDPROCESSOR');
  const processor = await grid.create<BatchRecordProcessor>(processorClass, 'processRecord', context);
  let input: BatchDataInputStream;
  let output: BatchDataOutputStream;

  function send(record: unknown, result: unknown): Awaitable<StepCode> {
    if (result === undefined) throw new BatchError(engineMessages.undefinedItem('processRecord', 'write nothing'));
    if (result !== null) return andThen(output.write(result), () => watch.after(record, true));
    grid.filterRecord();
    return watch.after(record, false);
  }

  function process(record: unknown): Awaitable<StepCode> {
    if (record === undefined) throw new BatchError(engineMessages.undefinedItem('read', 'end the input'));
    return record === null
      ? 'STEP_COMPLETE'
      : andThen(processor.processRecord(record), (result) => send(record, result));
  }

  return {
    async createJobStep() {
      input = streamWith<BatchDataInputStream>(context, 'inputStream', 'read');
      output = streamWith<BatchDataOutputStream>(context, 'outputStream', 'write');
      await watch.start();
      await processor.initialize?.(context.properties);
      if (!grid.isRestart) await output.writeHeader?.((await input.fetchHeader?.()) ?? null);
    },
    processJobStep: () => andThen(input.read(), process),
    destroyJobStep: () => processor.completeProcessing?.(),
  };
}

export function genericStep(context: ArtifactContext): Promise<BatchJobStep> {
  return recordStep('GenericXDBatchStep', context, { start() {}, after: () => 'STEP_CONTINUE' });
}

/** Records are counted afresh on a restart, which could otherwise never get past the threshold. */
export async function thresholdStep(context: ArtifactContext): Promise<BatchJobStep> {
  const policyClass = new Settings('ThresholdBatchStep', context.properties).required('threshold_policy');
  const policy = await jobStepContext(context).create<ThresholdPolicy>(policyClass, 'isThresholdReached', context);
  let errorStream: BatchDataOutputStream;
  let [errors, records] = [0, 0];

  function judge(): StepCode {
    if (!policy.isThresholdReached(errors, records)) return 'STEP_CONTINUE';
    context.log.warn(formatMessage(gridMessages.thresholdExceeded(errors, records)));
    return 'STEP_CONTINUE_FORCE_CHECKPOINT_BEFORE_PROCESSING_CANCEL';
  }

  return recordStep('ThresholdBatchStep', context, {
    start() {
      errorStream = streamWith<BatchDataOutputStream>(context, 'errorStream', 'write');
      // After a retry, what this execution has committed still counts.
      const { FILTER_COUNT, READ_COUNT } = context.step.metrics;
      [errors, records] = [FILTER_COUNT, READ_COUNT];
      return policy.initialize?.(context.properties);
    },
    after(record, isWritten) {
      records++;
      if (isWritten) return judge();
      errors++;
      return andThen(errorStream.write(record), judge);
    },
  });
}
