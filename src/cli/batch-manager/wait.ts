import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning } from '../../job/status.js';
import { batchManagerLines, batchManagerMessages } from '../../messages/catalogue/clients.js';
import { messageOf } from '../../messages/errors.js';
import type { Arguments } from './arguments.js';
import { type BatchApi, type Execution, type Instance, instancePath } from './batch-api.js';
import { logPath, printLog } from './job-log.js';
import { codeOfExitStatus, codeOfStatus, compact, say, stamped, warn } from './report.js';

const SHUTDOWN_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const FIND_EXECUTION_MS = 1000;

export interface Wait {
  readonly instance: Instance;
  /** For a restart: the execution that the awaited one follows. */
  readonly previous?: Execution | undefined;
  readonly endLine?: typeof batchManagerLines.finished;
  onEnd?(execution: Execution): Promise<void>;
}

/** What `--wait` does. Gives the exit code. */
export async function waitForEnd(api: BatchApi, args: Arguments, wait: Wait): Promise<number> {
  const { instance, endLine = batchManagerLines.finished } = wait;
  const job = instancePath(instance.instanceId);
  const logUrl = () => api.targets.urlOf(logPath(job));

  const shutDown = async (signal: (typeof SHUTDOWN_SIGNALS)[number]) => {
    say(batchManagerLines.shutDown(instance));
    if (args.has('stopOnShutdown')) {
      await api.stop(job).then(
        () => say(batchManagerLines.stopRequested(instance)),
        (error: Error) => console.error(stamped(`Error: ${error.message}`)),
      );
    }
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of SHUTDOWN_SIGNALS) process.once(signal, shutDown);

  if (args.has('getJobLog')) say(batchManagerLines.logLater(instance, logUrl()));
  const ended = await endOf(api, args, wait).catch((error) => {
    warn(batchManagerMessages.waitBroken(instance));
    throw error;
  });
  for (const signal of SHUTDOWN_SIGNALS) process.off(signal, shutDown);

  say(endLine({ ...ended, jobName: instance.jobName }));
  say(batchManagerLines.execution(compact(ended)));
  // From here no fault changes the exit code: a scheduler that took a completed job for a failed one would run it again.
  await wait.onEnd?.(ended).catch((error) => warn(messageOf(error)));
  if (args.has('getJobLog')) {
    say(batchManagerLines.logNow(instance, `${logUrl()}?type=text`));
    await printLog(api, job).catch((error: Error) => warn(batchManagerMessages.logNotFetched(error.message)));
  }
  return args.has('returnExitStatus') ? codeOfExitStatus(ended.exitStatus) : codeOfStatus(ended.batchStatus);
}

async function endOf(api: BatchApi, args: Arguments, { instance: { instanceId }, previous }: Wait) {
  const isVerbose = args.has('verbose');
  let [execution] = await api.executions(instanceId);
  while (!execution || execution.executionId === previous?.executionId) {
    if (isVerbose)
      say(
        previous ? batchManagerLines.awaitingNext(compact(previous)) : batchManagerLines.awaitingExecution(instanceId),
      );
    await sleep(FIND_EXECUTION_MS);
    [execution] = await api.executions(instanceId);
  }
  while (isRunning(execution.batchStatus)) {
    if (isVerbose) say(batchManagerLines.awaitingEnd(compact(execution)));
    execution = await api.poll(execution, args.duration('pollingInterval_s'));
  }
  return execution;
}
