import { basename, resolve } from 'node:path';
import type { BatchService } from '../../operator/batch-service.js';
import { queuedApplications } from '../../server/dispatch/queued-applications.js';
import { isJobFile, textRequest } from '../remote/choose-job.js';
import type { SchedulerClient } from './scheduler-client.js';

export async function localScheduler(service: BatchService): Promise<SchedulerClient> {
  const scheduler = await service.scheduler();
  const { savedJobs, jobClasses, pacing, schedules } = scheduler;
  // As on a dispatcher, the applications are those of whichever server serves the schedule.
  const finder = queuedApplications({ list: async () => [] });
  return {
    async requestFor(job, application) {
      const appName = basename(resolve(application ?? '.'));
      return isJobFile(job) ? textRequest(job, application && appName) : { job, application: appName };
    },
    savedJobs,
    jobClasses,
    pacing,
    schedules: {
      list: () => schedules.list(),
      find: (name) => schedules.find(name),
      add: (name, given) => schedules.add(name, given, finder),
      change: (name, given) => schedules.change(name, given, finder),
      remove: (name) => schedules.remove(name),
    },
    usage: (query) => scheduler.usage(query),
  };
}
