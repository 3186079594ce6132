import { isRunning } from '../../job/status.js';
import { runsSince, type UnfinishedWork, unfinishedWork } from '../../repository/console/recent-work.js';
import type { Tables } from '../../repository/schema.js';
import { serverNameOf } from '../executors.js';
import type { JobDirectory } from '../job-directory.js';
import type { Launcher } from '../launcher.js';
import { activeJobReporter } from './active-jobs.js';
import { listedJob, searchJobs } from './listed-job.js';
import type { ActiveJob, Overview, Timeline, TimelineRun } from './reports.js';

export interface Period {
  readonly hours: number;
  /** For each list. */
  readonly limit: number;
}

function periodOf({ hours }: Period) {
  const now = new Date();
  const from = new Date(now.getTime() - hours * 3_600_000);
  return { now, from, times: { now: now.toISOString(), from: from.toISOString() } };
}

const byUrgency = (a: UnfinishedWork, b: UnfinishedWork) =>
  Number(b.isLate) - Number(a.isLate) || Number(a.isSubJob) - Number(b.isSubJob);

export async function overviewOf(
  tables: Tables,
  launcher: Launcher,
  directory: JobDirectory,
  period: Period,
): Promise<Overview> {
  const [{ now, from, times }, { limit }] = [periodOf(period), period];
  await directory.admit();
  const work = (await unfinishedWork(tables, directory.within({}, 'read'), now)).sort(byUrgency);
  const running = work.filter(({ hasStarted }) => hasStarted);
  const queued = work.filter(({ hasStarted }) => !hasStarted);
  const late = work.filter(({ isLate }) => isLate);

  const instanceIds = [running, queued, late].flatMap((list) => list.slice(0, limit).map((job) => job.instanceId));
  const report = activeJobReporter(tables, launcher, directory, now);
  const reports = new Map<number, ActiveJob>();
  for (const job of await searchJobs(directory, { instanceIds }, { offset: 0, limit: 3 * limit }))
    if (isRunning(job.newest.batchStatus)) reports.set(job.instance.instanceId, await report(job));
  const shown = (list: UnfinishedWork[]) => list.slice(0, limit).flatMap((job) => reports.get(job.instanceId) ?? []);

  const ended = (status: 'FAILED' | 'STOPPED' | 'COMPLETED') =>
    ({ batchStatuses: [status], updated: { from }, topInstanceId: null }) as const;
  const failed = await searchJobs(directory, ended('FAILED'), { offset: 0, limit, order: ['-lastUpdatedTime'] });
  return {
    ...times,
    counts: {
      running: running.length,
      queued: queued.length,
      late: late.length,
      failed: await directory.count(ended('FAILED')),
      stopped: await directory.count(ended('STOPPED')),
      completed: await directory.count(ended('COMPLETED')),
    },
    running: shown(running),
    queued: shown(queued),
    late: shown(late),
    failed: failed.map((job) => ({ ...listedJob(job), restartable: job.instance.restartable })),
  };
}

export async function timelineOf(tables: Tables, directory: JobDirectory, period: Period): Promise<Timeline> {
  const { from, times } = periodOf(period);
  await directory.admit();
  const { runs, omitted } = await runsSince(tables, directory.within({}, 'read'), from, period.limit);
  const byServer = new Map<string, TimelineRun[]>();
  for (const { serverId, startTime, endTime, ...run } of runs.sort((a, b) => +a.startTime - +b.startTime)) {
    const lane = byServer.get(serverId) ?? [];
    lane.push({ ...run, startTime: startTime.toISOString(), endTime: endTime?.toISOString() ?? null });
    byServer.set(serverId, lane);
  }
  const lanes = Array.from(byServer, ([serverId, runs]) => ({ serverId, name: serverNameOf({ serverId }), runs }));
  return { ...times, lanes: lanes.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })), omitted };
}
