// Following a job by asking again and again. The asker keeps the place in the log, so any server can answer.
import { pause } from '../../engine/awaitable.js';
import { isRunning } from '../../job/status.js';
import { gridRequestMessages } from '../../messages/catalogue/wsgrid.js';
import type { Message } from '../../messages/message.js';
import { dueRestarts } from '../../repository/dispatch/due-restarts.js';
import { findExecution } from '../../repository/executions.js';
import { logBlocks } from '../../repository/job-logs.js';
import type { Tables } from '../../repository/schema.js';
import { deleteWatch, lapsedWatches, renewWatch } from '../../repository/wsgrid/watches.js';
import type { BatchService } from '../batch-service.js';
import type { LifeCycle } from '../life-cycle.js';

/** A night's quiet jobs, each with its follower, must not keep the repository busy. */
const [FIRST_POLL_MS, LONGEST_POLL_MS] = [100, 1000];
/** Even with every character escaped, well within MQ's usual 4 MiB. */
const MAX_LOG_CHARACTERS = 256 * 1024;
const MAX_ERROR_CHARACTERS = 4000;

/** All before `offset` in the first block after block `after` has been read. */
export interface LogPosition {
  readonly executionId: number;
  readonly after: number;
  readonly offset: number;
}

export interface FollowRequest {
  /** The default is the start of the newest execution. */
  readonly position?: LogPosition;
  readonly log: boolean;
  /** How long to wait for more of the log, or for the end. */
  readonly waitSeconds: number;
  readonly cancelAfterSeconds?: number;
}

export interface Following extends LifeCycle {
  /** The job has ended, will not restart by itself, and has no more log. */
  readonly ended: boolean;
  readonly log: string;
  readonly position: LogPosition;
  readonly waiting: string | null;
  readonly error: string | null;
}

export const startOf = (executionId: number): LogPosition => ({ executionId, after: 0, offset: 0 });

export async function follow(
  tables: Tables,
  service: BatchService,
  instanceId: number,
  { position: given, log: wantsLog, waitSeconds, cancelAfterSeconds }: FollowRequest,
  giveUp?: AbortSignal,
): Promise<Following> {
  if (cancelAfterSeconds) {
    await service.instance(instanceId, 'control');
    const { executionId } = await service.newestExecution(instanceId);
    await renewWatch(tables, { executionId, silenceSeconds: cancelAfterSeconds }, waitSeconds * 1000);
  }
  const deadline = performance.now() + waitSeconds * 1000;
  for (let position = given, pollMs = FIRST_POLL_MS; ; pollMs = Math.min(pollMs * 1.5, LONGEST_POLL_MS)) {
    const { newest, isOver, unread } = await look(tables, service, instanceId, position);
    const { executionId } = newest;
    const read = wantsLog ? await readLog(tables, unread) : { log: '', position: startOf(executionId), isAll: true };
    const ended = isOver && read.isAll;
    position = read.position;
    if (ended || read.log !== '' || giveUp?.aborted || performance.now() >= deadline) {
      const waiting = newest.batchStatus === 'STARTING' ? await service.whyQueued(executionId) : null;
      const error = (ended && newest.failure?.message.slice(0, MAX_ERROR_CHARACTERS)) || null;
      return { ...(await service.lifeCycle(instanceId, executionId)), ended, log: read.log, position, waiting, error };
    }
    await pause(pollMs, giveUp);
  }
}

async function look(tables: Tables, service: BatchService, instanceId: number, position: LogPosition | undefined) {
  const newest = await service.newestExecution(instanceId);
  const isDue = async () => (await dueRestarts(tables)).some(({ executionId }) => executionId === newest.executionId);
  const hasEnded = !isRunning(newest.batchStatus) && !(await isDue());
  // Read after that, since a restart stops being due only once it has been made.
  const ids = (await service.executions(instanceId)).map(({ executionId }) => executionId).reverse();
  const isOver = hasEnded && ids.at(-1) === newest.executionId;
  // A position in another job's log gives no way into it.
  const from = position && ids.includes(position.executionId) ? position : startOf(newest.executionId);
  const unread = [from, ...ids.slice(ids.indexOf(from.executionId) + 1).map(startOf)] as const;
  return { newest, isOver, unread };
}

/** From each of these places to the end of its execution's log, as far as one reply holds. */
async function readLog(tables: Tables, places: readonly [LogPosition, ...LogPosition[]]) {
  let [log, position] = ['', places[0]];
  for (position of places) {
    const { executionId } = position;
    for await (const { id, text } of logBlocks(tables, executionId, position.after)) {
      const end = wholeCharacters(text, position.offset + MAX_LOG_CHARACTERS - log.length);
      log += text.slice(position.offset, end);
      if (end < text.length) return { log, position: { ...position, offset: end }, isAll: false };
      position = { executionId, after: id, offset: 0 };
    }
  }
  return { log, position, isAll: true };
}

const wholeCharacters = (text: string, end: number) => (/[\uDC00-\uDFFF]/.test(text.charAt(end)) ? end - 1 : end);

/** A server that has not been up for a whole silence may be its cause, and leaves that job alone. */
export async function cancelUnwatched(
  tables: Tables,
  service: BatchService,
  upSeconds: number,
  log: (message: Message) => void,
): Promise<void> {
  for (const { executionId, silenceSeconds } of await lapsedWatches(tables)) {
    if (upSeconds < silenceSeconds) continue;
    const execution = await findExecution(tables, executionId);
    if (execution && isRunning(execution.batchStatus)) {
      await (await service.gridRequests()).cancel(execution.instanceId);
      log(gridRequestMessages.cancelledUnwatched(executionId, silenceSeconds));
    }
    await deleteWatch(tables, executionId);
  }
}
