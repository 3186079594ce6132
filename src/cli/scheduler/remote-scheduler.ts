import { checkName, type EntryKind } from '../../operator/scheduler/names.js';
import { checkClassName } from '../../operator/workload/pacing-service.js';
import { chooseJob } from '../remote/choose-job.js';
import type { ServerApi } from '../remote/server-api.js';
import type { SchedulerClient } from './scheduler-client.js';

export function remoteScheduler(api: ServerApi): SchedulerClient {
  const items = async <Item>(path: string) => (await api.json<{ items: Item[] }>(path)).items;

  function collection(root: string, kind: EntryKind) {
    // A name such as ".." would lead to another route.
    const pathOf = (name: string) => `${root}/${encodeURIComponent(checkName(kind, name))}`;
    return {
      list: <Item>() => items<Item>(root),
      find: <Item>(name: string) => api.json<Item>(pathOf(name)),
      put: <Item>(name: string, json: object) => api.json<Item>(pathOf(name), { method: 'PUT', json }),
      remove: (name: string) => api.json<void>(pathOf(name), { method: 'DELETE' }),
    };
  }

  const savedJobs = collection('saved-jobs', 'saved job');
  const jobClasses = collection('job-classes', 'job class');
  const schedules = collection('schedules', 'schedule');
  const pacingOf = (name: string) => `pacing/${encodeURIComponent(checkClassName(name))}`;
  return {
    requestFor: (job, application) => chooseJob(api, job, application),
    savedJobs: { ...savedJobs, save: savedJobs.put },
    jobClasses: { ...jobClasses, set: jobClasses.put },
    pacing: {
      list: () => items('pacing'),
      set: (name, json) => api.json(pacingOf(name), { method: 'PUT', json }),
      remove: (name) => api.json(pacingOf(name), { method: 'DELETE' }),
    },
    schedules: {
      ...schedules,
      add: (name, given) => api.json('schedules', { method: 'POST', json: { name, ...given } }),
      change: schedules.put,
    },
    usage(query) {
      const given = Object.entries(query).flatMap(([name, value]): [string, string][] =>
        value === undefined ? [] : [[name, value instanceof Date ? value.toISOString() : String(value)]],
      );
      return items(`usage?${new URLSearchParams(given)}`);
    },
  };
}
