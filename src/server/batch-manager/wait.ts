import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning } from '../../job/status.js';
import { batchManagerLines, batchManagerMessages } from '../../messages/catalogue/clients.js';
import { messageOf } from '../../messages/errors.js';
import type { BatchApi, Command, Execution, Instance } from './command.js';
import { codeOfExitStatus, codeOfStatus, compact, HIGHEST_JCL_CODE } from './report.js';

const FIND_EXECUTION_MS = 1000;

export interface Wait {
  readonly instance: Instance;
  /** For a restart: the execution that the awaited one follows. */
  readonly previous?: Execution | undefined;
  readonly endLine?: typeof batchManagerLines.finished;
  onEnd?(execution: Execution): Promise<void>;
}

/** What `--wait` does. Gives the exit code. */
export async function waitForEnd(api: BatchApi, command: Command, wait: Wait): Promise<number> {
  const { args, terminal } = command;
  const { instance, endLine = batchManagerLines.finished } = wait;
  const { instanceId } = instance;

  const shutDown = async () => {
    terminal.say(batchManagerLines.shutDown(instance));
    if (!args.has('stopOnShutdown')) return;
    await api.stop({ instanceId }).then(
      () => terminal.say(batchManagerLines.stopRequested(instance)),
      (error: Error) => terminal.fail(error.message),
    );
  };
  if (args.has('getJobLog')) terminal.say(batchManagerLines.logLater(instance, api.logUrl(instanceId)));
  const awaitEnd = () =>
    endOf(api, command, wait).catch((error) => {
      terminal.warn(batchManagerMessages.waitBroken(instance));
      throw error;
    });
  const ended = await terminal.interruptible(awaitEnd, shutDown);

  terminal.say(endLine({ ...ended, jobName: instance.jobName }));
  terminal.say(batchManagerLines.execution(compact(ended)));
  // From here no fault changes the exit code: a scheduler that took a completed job for a failed one would run it again.
  await wait.onEnd?.(ended).catch((error) => terminal.warn(messageOf(error)));
  if (args.has('getJobLog')) {
    terminal.say(batchManagerLines.logNow(instance, `${api.logUrl(instanceId)}?type=text`));
    await api
      .log({ instanceId }, 'text')
      .then(({ chunks }) => terminal.print(chunks))
      .catch((error: Error) => terminal.warn(batchManagerMessages.logNotFetched(error.message)));
  }
  if (!args.has('returnExitStatus')) return codeOfStatus(ended.batchStatus);
  const code = codeOfExitStatus(ended.exitStatus);
  // Or a job's own 35 would be taken for COMPLETED when it is made to fit.
  return args.has('jclExitCodes') && /^\d/.test(ended.exitStatus) ? Math.min(code, HIGHEST_JCL_CODE) : code;
}

async function endOf(api: BatchApi, { args, terminal }: Command, { instance: { instanceId }, previous }: Wait) {
  const isVerbose = args.has('verbose');
  let [execution] = await api.executions(instanceId);
  while (!execution || execution.executionId === previous?.executionId) {
    if (isVerbose)
      terminal.say(
        previous ? batchManagerLines.awaitingNext(compact(previous)) : batchManagerLines.awaitingExecution(instanceId),
      );
    await sleep(FIND_EXECUTION_MS);
    [execution] = await api.executions(instanceId);
  }
  while (isRunning(execution.batchStatus)) {
    if (isVerbose) terminal.say(batchManagerLines.awaitingEnd(compact(execution)));
    execution = await api.poll(execution, args.duration('pollingInterval_s'));
  }
  return execution;
}
