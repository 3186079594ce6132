// What the task and the restart file come to together.
import { createHash, randomUUID } from 'node:crypto';
import { wsgridMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Invocation, Start, Task } from './invocation.js';
import { type RestartState, readRestartFile } from './restart-file.js';

export interface Plan {
  readonly task: Task;
  readonly requestId: string;
  /** No earlier run can have sent the request. */
  readonly isFresh: boolean;
  /** The request id is that of a run which did not see its job end. */
  readonly isResumed: boolean;
  /** The restart file turned a submission into a restart. */
  readonly isRestartByFile: boolean;
  /** For the restart file, from before the request leaves until the job is seen to end. */
  readonly during: RestartState;
  /** For the restart file, if the request starts nothing. */
  readonly ifRefused: RestartState;
}

function digestOf({ parameters, ...job }: Start): string {
  const sorted = Object.entries(parameters).sort(([a], [b]) => (a < b ? -1 : 1));
  return createHash('sha256')
    .update(JSON.stringify([job, sorted]))
    .digest('hex')
    .slice(0, 16);
}

const numberOf = (jobId: string) => Number(jobId.slice(jobId.lastIndexOf(':') + 1));

export function planOf({ task: given, properties, restartFile }: Invocation): Plan {
  const left = readRestartFile(restartFile);
  const { 'restart-job': unfinished, 'request-id': unanswered } = left;
  const digest = given.action === 'submit' ? digestOf(given) : left['job-digest'];

  // Tomorrow's run must not pass for done because it has finished yesterday's job.
  const isOther =
    given.action === 'submit'
      ? (left['job-digest'] ?? digest) !== digest
      : unfinished === undefined
        ? given.action === 'restart' && unanswered !== undefined
        : numberOf(unfinished) !== numberOf(given.jobId);
  if (isOther) {
    const job = unfinished === undefined ? `request ${unanswered}` : `job ${unfinished}`;
    throw new InvalidInputError(wsgridMessages.otherJob(restartFile ?? '', job));
  }

  const isRestartByFile = given.action === 'submit' && unfinished !== undefined;
  const task: Task = isRestartByFile ? { action: 'restart', jobId: unfinished, parameters: {} } : given;
  // The user's id names the submission, and a restart is another request.
  const known = unanswered ?? (isRestartByFile ? undefined : properties['request-id']);
  const requestId = known ?? randomUUID();
  const restarted = task.action === 'restart' ? task.jobId : undefined;
  return {
    task,
    requestId,
    isFresh: known === undefined,
    isResumed: unanswered !== undefined,
    isRestartByFile,
    during:
      task.action === 'attach' ? left : { 'restart-job': restarted, 'request-id': requestId, 'job-digest': digest },
    ifRefused: unfinished === undefined ? {} : { ...left, 'request-id': undefined },
  };
}
