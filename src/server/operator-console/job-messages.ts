import { isRunning, returnCode } from '../../job/status.js';
import { consoleMessages } from '../../messages/catalogue/zos.js';
import type { Message } from '../../messages/message.js';
import type { BatchService } from '../../operator/batch-service.js';
import { describeJob } from '../../zos/console.js';
import type { ServerConfig } from '../config/server-config.js';
import type { Controller } from '../controller.js';

const LONGEST_CAUSE = 200;

/** Tells the operator of the jobs that run here. Gives a function that waits for what is still to be written. */
export function announceJobs(
  { controller, service }: { readonly controller: Controller; readonly service: BatchService },
  which: ServerConfig['consoleJobs'],
  write: (message: Message) => void,
): () => Promise<void> {
  let written = Promise.resolve();
  controller.on('state', (ids, batchStatus) => {
    if (which === 'none' || (which === 'failed' && batchStatus !== 'FAILED')) return;
    if (batchStatus !== 'STARTED' && isRunning(batchStatus)) return;
    written = written.then(async () => {
      // With the job purged or the repository down, the operator still learns of it.
      const execution = await service.execution(ids.executionId).catch(() => undefined);
      const job = describeJob(execution ?? { ...ids, jobName: '?' });
      const ending = `${batchStatus} RC=${execution ? returnCode(batchStatus, execution.exitStatus) : '?'}`;
      const cause = execution?.failure ? `\n${execution.failure.message.slice(0, LONGEST_CAUSE)}` : '';
      if (batchStatus === 'STARTED') write(consoleMessages.jobStarted(job));
      else if (batchStatus === 'FAILED') write(consoleMessages.jobFailed(job, ending + cause));
      else write(consoleMessages.jobEnded(job, ending));
    });
  });
  return () => written;
}
