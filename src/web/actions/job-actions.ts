// What can be done to a job, and when.
import { request } from '../api/request.js';
import type { Named } from '../ui/job-link.js';
import { isRunning, type Stateful } from '../ui/status.js';

export interface Target extends Named, Stateful {
  readonly topInstanceId: number | null;
  /** Like `suspended`, a list does not tell it. */
  readonly restartable?: boolean;
}

export interface JobAction {
  readonly verb: string;
  /** As in "2 jobs purged". */
  readonly done: string;
  /** What it does to a job. An action that has this asks first. */
  readonly effect?: string;
  readonly isDestructive?: boolean;
  readonly isForAdministrators?: boolean;
  appliesTo(job: Target): boolean;
  send(job: Target): Promise<unknown>;
}

const post = (action: string) => (job: Target) => request('POST', `/jobs/${job.instanceId}/${action}`, { json: {} });
const isActive = (job: Target) => isRunning(job.batchStatus);
const isTop = (job: Target) => job.topInstanceId === null;
const isUnfinished = (job: Target) => job.batchStatus === 'FAILED' || job.batchStatus === 'STOPPED';

export const RESTART: JobAction = {
  verb: 'Restart',
  done: 'restarted',
  effect: 'Each job goes on from its last checkpoint, with the parameters that it had.',
  appliesTo: (job) => isUnfinished(job) && isTop(job) && job.restartable !== false,
  send: post('restart'),
};

export const JOB_ACTIONS: readonly JobAction[] = [
  RESTART,
  {
    verb: 'Resume',
    done: 'asked to resume',
    appliesTo: (job) => isActive(job) && job.suspended !== false,
    send: post('resume'),
  },
  {
    verb: 'Suspend',
    done: 'asked to suspend',
    appliesTo: (job) => isActive(job) && job.batchStatus !== 'STOPPING' && job.suspended !== true,
    send: post('suspend'),
  },
  {
    verb: 'Stop',
    done: 'asked to stop',
    effect: 'A job that is stopped commits after the record in hand, and ends. A restart goes on from there.',
    appliesTo: (job) => isActive(job) && job.batchStatus !== 'STOPPING',
    send: post('stop'),
  },
  {
    verb: 'Cancel',
    done: 'asked to cancel',
    effect: 'A job that is cancelled rolls back to its last checkpoint, and ends. A restart goes on from there.',
    isDestructive: true,
    appliesTo: isActive,
    send: post('cancel'),
  },
  {
    verb: 'Kill',
    done: 'being killed',
    effect: 'This is for a job that answers neither a stop nor a cancel. Its processes are killed, and it fails.',
    isDestructive: true,
    isForAdministrators: true,
    appliesTo: isActive,
    send: post('forcedCancel'),
  },
  {
    verb: 'Abandon',
    done: 'abandoned',
    effect: 'A job that is abandoned can never be restarted. What it has committed stays.',
    isDestructive: true,
    appliesTo: (job) => isUnfinished(job) && isTop(job),
    send: post('abandon'),
  },
  {
    verb: 'Purge',
    done: 'purged',
    effect: 'History, checkpoints, rejects and logs are deleted for good, with those of any sub-jobs.',
    isDestructive: true,
    appliesTo: (job) => !isActive(job) && isTop(job),
    send: (job) => request('DELETE', `/jobs/${job.instanceId}`),
  },
];
