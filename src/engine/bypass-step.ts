import type { Step } from '../job/model.js';
import { overrideMessages } from '../messages/catalogue/overrides.js';
import { formatMessage } from '../messages/message.js';
import { noCounts } from './checkpoint.js';
import { bypassStatus, type Override } from './overrides.js';
import { type Runtime, TOP_LEVEL } from './runtime.js';
import type { StepResult } from './step-thread.js';

/** Records the step as completed, so that deciders and later restarts see it as any other. */
export async function bypassStep(runtime: Runtime, step: Step, generation: number, order: Override) {
  const { threads } = runtime;
  const result: StepResult = { batchStatus: 'COMPLETED', exitStatus: bypassStatus(step, order) };
  runtime.logger().warn(formatMessage(overrideMessages.bypassed(step.id, order.user, order.reason)));
  const key = { stepName: step.id, partition: TOP_LEVEL };
  const history = await threads.find(key);
  if ((step.chunk || step.grid?.streams.length) && history && history.latest.batchStatus !== 'COMPLETED')
    runtime.logger().warn(formatMessage(overrideMessages.outputUnfinished(step.id)));
  const id = await threads.start(key, { generation, partitioned: false, parentId: null });
  await threads.end(id, { ...result, counts: noCounts(), failure: null });
  return result;
}
