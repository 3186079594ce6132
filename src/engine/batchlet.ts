import type { Batchlet } from '../job/artifacts.js';
import type { ArtifactRef } from '../job/model.js';
import type { StepThread } from './step-thread.js';

export async function runBatchlet(thread: StepThread, ref: ArtifactRef): Promise<void> {
  await processBatchlet(thread, await thread.create<Batchlet>(ref, 'process'));
}

export async function processBatchlet(thread: StepThread, batchlet: Batchlet): Promise<void> {
  const { control } = thread.runtime;
  const stop = async () => {
    try {
      await batchlet.stop?.();
    } catch (error) {
      thread.fail(error);
    }
  };

  control.signal.addEventListener('abort', stop);
  await thread.attempt(async () => {
    const exitStatus = control.stopping ? undefined : await batchlet.process();
    if (typeof exitStatus === 'string' || typeof exitStatus === 'number')
      thread.context.exitStatus ??= String(exitStatus);
    if (control.stopping) thread.endStatus ??= 'STOPPED';
    // A batchlet that did not complete runs again from its start, so its SQL must not stay.
    if (thread.endStatus) await thread.state.abandonWork();
  });
  control.signal.removeEventListener('abort', stop);
  await thread.collect();
}
