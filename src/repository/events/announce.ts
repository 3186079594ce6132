// The events of each change to an instance or an execution, in Liberty's order.
import { isRunning } from '../../job/status.js';
import type { Tables } from '../schema.js';
import { JobEvents } from './job-events.js';
import { closeLogs } from './log-events.js';

export async function announceCreation(tx: Tables, executionId: number): Promise<void> {
  const events = await JobEvents.of(tx, executionId);
  await events?.ofInstance(tx, 'submitted');
  await events?.ofExecution(tx, events.execution.executionNumber === 0 ? 'starting' : 'restarting');
}

/** Call it after the execution and its instance have changed, and before their steps do. */
export async function announceChange(
  tx: Tables,
  executionId: number,
  changed: { readonly batchStatus: boolean; readonly instanceState: boolean },
): Promise<void> {
  const events = changed.batchStatus || changed.instanceState ? await JobEvents.of(tx, executionId) : undefined;
  if (!events) return;
  const { batchStatus } = events.execution;
  const ofExecution = () => changed.batchStatus && events.ofExecution(tx, batchStatus);
  const ofInstance = () => changed.instanceState && events.ofInstance(tx, events.instance.instanceState);

  if (batchStatus === 'STOPPING' && changed.batchStatus) {
    await ofExecution();
    await events.ofInstance(tx, 'stopping');
    await events.ofRunningThreads(tx, 'STOPPING');
  } else if (isRunning(batchStatus)) {
    await ofInstance();
    await ofExecution();
  } else {
    await events.ofRunningThreads(tx, 'FAILED');
    await closeLogs(tx, events);
    await ofExecution();
    await ofInstance();
  }
}
