// Whose turn it is: job classes and exclusive resources, over all the servers of a repository.
import { parallelMessages } from '../../messages/catalogue/parallel.js';
import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import type { Message } from '../../messages/message.js';
import { transact } from '../../repository/dialect/transact.js';
import type { ExecutorRecord } from '../../repository/dispatch/executors.js';
import { findRequest, jobKey, NO_QUEUE } from '../../repository/dispatch/requests.js';
import { JobClasses } from '../../repository/scheduler/job-classes.js';
import {
  type Contender,
  contenders,
  findContender,
  resourcesWon,
  setAdmitted,
} from '../../repository/scheduler/job-terms.js';
import { lockScheduler } from '../../repository/scheduler/lock.js';
import type { Tables } from '../../repository/schema.js';
import { liveExecutors, selectorOf } from '../executors.js';

const MOST_NAMED = 10;

type Holder = Pick<Contender, 'instanceId' | 'jobName' | 'isAdmitted'>;

const nameOf = ({ instanceId, jobName }: Holder) => `job instance ${instanceId} (${jobName})`;

function namesOf(jobs: readonly Contender[]): string {
  const more = jobs.length > MOST_NAMED ? ` and ${jobs.length - MOST_NAMED} more` : '';
  return jobs.slice(0, MOST_NAMED).map(nameOf).join(', ') + more;
}

/** An older job may be waiting for a sub-job's top job, by a resource or a slot, so the sub-job goes before it. */
const rankOf = ({ isAdmitted, topInstanceId }: Contender) => (isAdmitted ? 0 : topInstanceId !== null ? 1 : 2);

/** A top job that has died holds its resources for as long as its sub-jobs outlive it. */
async function heldByDeadTopJobs(tables: Tables, all: readonly Contender[]): Promise<Map<string, Holder>> {
  const alive = new Set(all.filter(({ isAdmitted }) => isAdmitted).map(({ instanceId }) => instanceId));
  const holders = new Map<string, Holder>();
  for (const instanceId of new Set(all.map(({ topInstanceId }) => topInstanceId))) {
    if (instanceId === null || alive.has(instanceId)) continue;
    const { jobName, resources } = await resourcesWon(tables, instanceId);
    for (const resource of resources) holders.set(resource, { instanceId, jobName, isAdmitted: true });
  }
  return holders;
}

/**
 * Why each execution that may not start yet must wait. Resources and places go to the oldest first, so that nothing
 * starves, and no two jobs wait for each other. But no place is kept for a job that no executor would take.
 */
export async function obstacles(tables: Tables): Promise<Map<number, Message>> {
  const [all, classes] = [await contenders(tables), await JobClasses.of(tables)];
  const found = new Map<number, Message>();
  const holders = await heldByDeadTopJobs(tables, all);
  const members = new Map<string, Contender[]>();
  const waitingTopJobs = new Set(all.map(({ topInstanceId }) => topInstanceId));
  let executors: ExecutorRecord[] | undefined;

  const hasTaker = async ({ executionId }: Contender) => {
    const request = await findRequest(tables, jobKey(executionId));
    if (!request || request.queue === NO_QUEUE) return true;
    executors ??= await liveExecutors(tables);
    return executors.some((executor) => !executor.isDraining && selectorOf(executor)(request));
  };

  for (const job of all.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const { executionId, isAdmitted, terms } = job;
    const { name, maxConcurrentJob: limit } = classes.governing(terms.jobClass);
    const placed = members.get(name) ?? [];
    members.set(name, placed);
    // A top job lends its resources to its sub-jobs, and gives up its place while it waits for them.
    const family = job.topInstanceId ?? job.instanceId;
    const isTaken = (wanted: string) => (holders.get(wanted)?.instanceId ?? family) !== family;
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
    // Nothing is kept for a sub-job, since another top job's may need it to end, and so to free what this one lacks.
    if (!isAdmitted && job.topInstanceId !== null) continue;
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
    if (!obstacle) await setAdmitted(tx, executionId, true);
    return obstacle;
  };
  return transact(tables, take, { isIdempotent: true });
}
