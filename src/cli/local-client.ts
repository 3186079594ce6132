import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { jobInFile, namedJob } from '../operator/job-files.js';
import { jobReport, jobSummary, rejectReport } from '../operator/reports.js';
import { type LocalSetup, openLocalRuntime } from '../server/local-runtime.js';
import { type JobClient, type JobWatcher, LATEST_STEP } from './job-client.js';

const isFile = (path: string) => statSync(path, { throwIfNoEntry: false })?.isDirectory() === false;

function sourceOf(job: string, application: string | undefined) {
  const appFolder = application === undefined ? undefined : resolve(application);
  const inApplication = resolve(appFolder ?? '.', job);
  const file = [resolve(job), inApplication].find(isFile) ?? (job.includes('/') ? resolve(job) : undefined);
  return file ? jobInFile(file, appFolder) : namedJob(job, appFolder ?? process.cwd());
}

/** This process is the controller. */
export async function openLocalClient(setup: LocalSetup): Promise<JobClient> {
  const { service, controller, close } = await openLocalRuntime(setup);
  let watcher: JobWatcher | undefined;
  let followed = 0;
  // Any other execution here is a sub-job. Its steps are shown as partitions of the step that waits for it.
  const subJobSteps = new Map<string, number>();
  controller.on('log', (execution, _work, record) => {
    if (execution === followed || record.logger !== undefined || record.level !== 'info') watcher?.log(record);
  });
  controller.on('progress', (execution, progress) => {
    if (execution === followed) return watcher?.progress(progress);
    const key = `${execution} ${progress.stepName}`;
    const partition = subJobSteps.get(key) ?? subJobSteps.size;
    subJobSteps.set(key, partition);
    watcher?.progress({ ...progress, stepName: LATEST_STEP, partition, fraction: null });
  });

  return {
    async start(job, application, { isSaved, ...given }) {
      if (!isSaved) return service.submit({ source: sourceOf(job, application), ...given });
      const appFolder = resolve(application ?? '.');
      const finder = { source: async (_name: string, { jobXmlName = '' }) => namedJob(jobXmlName, appFolder) };
      return (await service.scheduler()).submit({ savedJob: job, application: basename(appFolder) }, finder, given);
    },
    restart: (instanceId, given, override) =>
      service.restart({ instanceId }, { ...given, override, keepParameters: true }),
    async follow({ instanceId, executionId }, follower) {
      watcher = follower;
      followed = executionId;
      await service.waitFor(executionId);
      return jobReport(service, instanceId, executionId);
    },
    control: (instanceId, request, suspension) => service.control({ instanceId }, request, suspension),
    interrupt: async () => controller.killAll(),
    abandon: async (instanceId) => void (await service.abandon({ instanceId })),
    purge: (instanceId) => service.purge(instanceId),
    report: (instanceId) => jobReport(service, instanceId),
    list: async (filter, page) => (await service.search(filter, page)).map(jobSummary),
    async *log(executionId, follow) {
      for await (const { text } of service.log(executionId, follow ? new AbortController().signal : undefined))
        yield text;
    },
    async *rejects(instanceId, choice) {
      for await (const reject of service.rejects(instanceId, choice)) yield rejectReport(reject);
    },
    async *rejectFile(instanceId, choice) {
      yield* await service.rejectDesk.file(instanceId, choice);
    },
    audit: async (page) =>
      (await service.auditTrail(page)).map((entry) => ({ ...entry, time: entry.time.toISOString() })),
    alerts: () => service.alerts(),
    topology: () => service.topology(),
    scheduler: async () => (await import('./scheduler/local-scheduler.js')).localScheduler(service),
    close,
  };
}
