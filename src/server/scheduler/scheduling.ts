// A server's share of the scheduler's work. No server leads: each does all of it, and the repository keeps them apart.

import { schedulerMessages } from '../../messages/catalogue/scheduler.js';
import type { JobQueue } from '../../operator/launcher.js';
import { applyClassLimits } from '../../operator/scheduler/class-retention.js';
import { serveSchedules } from '../../operator/scheduler/serve-schedules.js';
import { satisfies } from '../../operator/scheduler/terms.js';
import { obstacles } from '../../operator/scheduler/turns.js';
import { dueRequests, NO_QUEUE } from '../../repository/dispatch/requests.js';
import { findInstance } from '../../repository/instances.js';
import type { Tables } from '../../repository/schema.js';
import type { DispatchHost } from '../dispatch/dispatching.js';
import { queuedApplications } from '../dispatch/queued-applications.js';
import { takeWork } from '../dispatch/take-work.js';

const ROUND_MS = 500;
const CLASS_LIMITS_MS = 60_000;

export interface SchedulingHost extends Omit<DispatchHost, 'maxJobs' | 'lastingDuties'> {
  readonly tables: Tables;
  /** Set on a dispatcher. */
  readonly queue: JobQueue | undefined;
  readonly isExecutor: boolean;
  /** What falls due meanwhile is left to other servers, or until later. */
  isQuiesced(): boolean;
}

const hasApplication = async ({ applications }: SchedulingHost, wanted: string | undefined) =>
  (await applications.list()).some(({ name }) => name === wanted);

export function startScheduling(host: SchedulingHost): void {
  const { tables, service, applications, queue, duties, log } = host;
  duties.repeat('Starting delayed jobs', ROUND_MS, (stopped) => startDelayedJobs(host, stopped));
  duties.repeat("Keeping to the job classes' limits", CLASS_LIMITS_MS, async (stopped) => {
    const { jobs, logs } = await applyClassLimits(tables, service, stopped);
    if (jobs + logs > 0) log(schedulerMessages.removedByClass(jobs, logs));
  });
  // A mere executor would run the job itself, past the queue and the selectors.
  if (host.isExecutor && !queue) return;
  const server = {
    tables,
    log,
    service: service.through(queue),
    finder: queue ? queuedApplications(applications) : applications,
    claimMs: host.leaseMs,
    setAside: new Map<string, number>(),
    reaches: async (application: string) => queue !== undefined || hasApplication(host, application),
  };
  duties.repeat('Submitting scheduled jobs', ROUND_MS, async (stopped) => {
    if (!host.isQuiesced()) await serveSchedules(server, stopped);
  });
}

/** Those that were submitted to a server with no queue. A dispatcher's wait on its queue. */
async function startDelayedJobs(host: SchedulingHost, stopped: AbortSignal): Promise<void> {
  const { tables, controller } = host;
  const due = await dueRequests(tables, NO_QUEUE, 'unsent');
  if (due.length === 0) return;
  const held = await obstacles(tables);
  for (const request of due) {
    if (held.has(request.key.executionId) || !satisfies(controller.capabilities ?? {}, request.prompt.requires))
      continue;
    const isHere = await hasApplication(host, (await findInstance(tables, request.instanceId))?.source.appName);
    if (stopped.aborted || host.isQuiesced()) return;
    if (isHere) await takeWork({ ...host, executorId: '', operationGroups: [], closed: stopped }, request);
  }
}
