// Whose turn it is: job classes and exclusive resources, over all the servers of a repository.
import { parallelMessages } from '../../messages/catalogue/parallel.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import type { Message } from '../../messages/message.js';
import { transact } from '../../repository/dialect/transact.js';
import type { ExecutorRecord } from '../../repository/dispatch/executors.js';
import { findRequest, jobKey, NO_QUEUE } from '../../repository/dispatch/requests.js';
import { JobClasses } from '../../repository/scheduler/job-classes.js';
import { type Contender, contenders, findContender, markAdmitted } from '../../repository/scheduler/job-terms.js';
import { lockScheduler } from '../../repository/scheduler/lock.js';
import type { Tables } from '../../repository/schema.js';
import { liveExecutors, selectorOf } from '../executors.js';

const MOST_NAMED = 10;

const nameOf = ({ instanceId, jobName }: Contender) => `job instance ${instanceId} (${jobName})`;

function namesOf(jobs: readonly Contender[]): string {
  const more = jobs.length > MOST_NAMED ? ` and ${jobs.length - MOST_NAMED} more` : '';
  return jobs.slice(0, MOST_NAMED).map(nameOf).join(', ') + more;
}

/**
 * Why each execution that may not start yet must wait. Resources and places go to the oldest first, so that nothing
 * starves, and no two jobs wait for each other. But no place is kept for a job that no executor would take.
 */
export async function obstacles(tables: Tables): Promise<Map<number, Message>> {
  const [all, classes] = [await contenders(tables), await JobClasses.of(tables)];
  const found = new Map<number, Message>();
  const holders = new Map<string, Contender>();
  const members = new Map<string, Contender[]>();
  const waitingTopJobs = new Set(all.map(({ topInstanceId }) => topInstanceId));
  let executors: ExecutorRecord[] | undefined;

  const hasTaker = async ({ executionId }: Contender) => {
    const request = await findRequest(tables, jobKey(executionId));
    if (!request || request.queue === NO_QUEUE) return true;
    executors ??= await liveExecutors(tables);
    return executors.some((executor) => !executor.isDraining && selectorOf(executor)(request));
  };

  for (const job of all.toSorted((a, b) => Number(b.isAdmitted) - Number(a.isAdmitted))) {
    const { executionId, isAdmitted, terms } = job;
    const { name, maxConcurrentJob: limit } = classes.governing(terms.jobClass);
    const placed = members.get(name) ?? [];
    members.set(name, placed);
    // A top job lends its resources to its sub-jobs, and gives up its place while it waits for them.
    const isTaken = (wanted: string) => holders.has(wanted) && holders.get(wanted)?.instanceId !== job.topInstanceId;
    const resource = terms.resources.find(isTaken) ?? '';
    const holder = holders.get(resource);

    if (job.isHeld) found.set(executionId, parallelMessages.held());
    if (job.isHeld && !isAdmitted) continue;
    if (isAdmitted) {
      if (!waitingTopJobs.has(job.instanceId)) placed.push(job);
    } else if (holder)
      found.set(executionId, schedulerMessages.waitsForResource(resource, nameOf(holder), holder.isAdmitted));
    else if (limit !== null && placed.length >= limit)
      found.set(executionId, schedulerMessages.waitsForClass(name, limit, namesOf(placed)));
    else if (limit !== null && (await hasTaker(job))) placed.push(job);
    for (const wanted of terms.resources) if (!holders.has(wanted)) holders.set(wanted, job);
  }
  return found;
}

/** Gives the execution its resources and its place, which it then has until it ends. Or else says why not. */
export async function takeTurn(tables: Tables, executionId: number): Promise<Message | undefined> {
  const { terms, isHeld } = (await findContender(tables, executionId)) ?? {};
  if (isHeld) return parallelMessages.held();
  if (!terms) return undefined;
  const { maxConcurrentJob } = (await JobClasses.of(tables)).governing(terms.jobClass);
  if (terms.resources.length === 0 && maxConcurrentJob === null) return undefined;
  const take = async (tx: Tables) => {
    await lockScheduler(tx);
    const obstacle = (await obstacles(tx)).get(executionId);
    if (!obstacle) await markAdmitted(tx, executionId);
    return obstacle;
  };
  return transact(tables, take, { isIdempotent: true });
}
