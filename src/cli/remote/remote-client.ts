import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import type { JobSummary } from '../../operator/reports.js';
import type { ExecutionIds } from '../../repository/executions.js';
import type { AuditReport, ClientParameters, JobClient, Submitted } from '../job-client.js';
import { type AccessOptions, accessFor } from './access.js';
import { chooseJob } from './choose-job.js';
import { followJob } from './follow-job.js';
import { ConnectionFailure } from './http.js';
import { apiRoot, ServerApi } from './server-api.js';

const SUBMIT_RETRY_DELAYS_MS = [200, 1000, 3000];

/** The jobs run on a server. */
export async function openRemoteClient(server: string, options: AccessOptions): Promise<JobClient> {
  const api = new ServerApi(apiRoot(server), await accessFor(options));
  const giveUp = new AbortController();
  const post = (instanceId: number, action: string, json?: object) =>
    api.json<ExecutionIds>(`jobs/${instanceId}/${action}`, { method: 'POST', json });
  const items = async <Item>(path: string, query: object) =>
    (await api.json<{ items: Item[] }>(withQuery(path, query))).items;
  const postForItems = async <Item>(path: string, json: object) =>
    (await api.json<{ items: Item[] }>(path, { method: 'POST', json })).items;

  return {
    async start(job, application, given) {
      const { isSaved, startAt, allowDuplicate, idempotencyKey } = given;
      const request = isSaved ? { savedJob: job, application } : await chooseJob(api, job, application);
      return submit(api, { ...request, ...parameterFields(given), startAt, allowDuplicate }, idempotencyKey);
    },
    restart: (instanceId, given, override) => post(instanceId, 'restart', { ...parameterFields(given), override }),
    follow: (started, watcher) => followJob(api, started, watcher, giveUp.signal),
    control: (instanceId, request, { seconds } = {}) =>
      post(instanceId, seconds ? `${request}?seconds=${seconds}` : request),
    async interrupt({ instanceId }) {
      // A person who insists is not kept waiting for a server that is gone.
      await post(instanceId, 'cancel').catch((error) => error instanceof InvalidInputError || giveUp.abort(error));
    },
    abandon: async (instanceId) => void (await post(instanceId, 'abandon')),
    purge: (instanceId) => api.json(`jobs/${instanceId}`, { method: 'DELETE' }),
    report: (instanceId) => api.json(`jobs/${instanceId}`),
    list: ({ patterns = {}, batchStatuses, topInstanceId: top }, page) =>
      items<JobSummary>('jobs', {
        jobName: patterns.name,
        application: patterns.application,
        submitter: patterns.submitter,
        batchStatus: batchStatuses,
        topInstanceId: top === null ? 'none' : top,
        ...page,
      }),
    log: (executionId, follow) =>
      api.blocks(`executions/${executionId}/log?follow=${follow}`, follow ? { timeoutMs: 0 } : {}),
    async *rejects(instanceId, choice = {}) {
      for await (const line of api.lines(withQuery(`jobs/${instanceId}/rejects`, choice))) yield JSON.parse(line);
    },
    rejectFile: (instanceId, choice) =>
      api.bytes(withQuery(`jobs/${instanceId}/rejects`, { ...choice, format: 'raw' })),
    audit: (page) => items<AuditReport>('audit', { ...page }),
    alerts: async () => ({
      list: (query, page) => items('alerts', { ...query, ...page }),
      close: (alertId) => api.json(`alerts/${alertId}/close`, { method: 'POST' }),
    }),
    topology: async () => ({
      executors: () => items('executors', {}),
      drain: (server, isDraining) => postForItems(`executors/${isDraining ? 'drain' : 'undrain'}`, { server }),
      subscriptions: () => items('subscriptions', {}),
      unsubscribe: (name) => postForItems('subscriptions/remove', { name }),
      takeOver: (order) => postForItems('takeover', { ...order, all: order.hosts.length === 0 }),
    }),
    scheduler: async () => (await import('../scheduler/remote-scheduler.js')).remoteScheduler(api),
    close: async () => giveUp.abort(),
  };
}

function withQuery(path: string, query: object): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, `${value}`]]));
  return `${path}?${new URLSearchParams(given as [string, string][])}`;
}

function parameterFields({ parameters, secretNames }: ClientParameters) {
  const whose = (isSecret: boolean) =>
    Object.fromEntries(Object.entries(parameters).filter(([name]) => secretNames.includes(name) === isSecret));
  return { parameters: whose(false), secretParameters: whose(true) };
}

/** The key makes it safe to ask again when the answer is lost. */
export async function submit(
  api: ServerApi,
  json: object,
  idempotencyKey: string = randomUUID(),
  inDoubt: (cause: string, key: string) => Message = remoteMessages.submitUnknown,
): Promise<Submitted> {
  for (let attempt = 0; ; attempt++) {
    try {
      const submitted = await api.json<Submitted>('jobs', { method: 'POST', json, idempotencyKey });
      return { ...submitted, replayed: submitted.replayed && attempt === 0 };
    } catch (error) {
      const isInDoubt = attempt > 0 || (error instanceof ConnectionFailure && error.wasSent);
      if (!isInDoubt || !(error instanceof BatchError) || error instanceof InvalidInputError) throw error;
      const delay = SUBMIT_RETRY_DELAYS_MS[attempt];
      if (delay === undefined) throw new BatchError(inDoubt(error.text, idempotencyKey));
      await sleep(delay);
    }
  }
}
