import type { Context } from 'koa';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import { errorMessage } from '../../engine/failure.js';
import { isRunning, RUNNING_STATUSES } from '../../job/status.js';
import { restMessages } from '../../messages/catalogue/rest.js';
import { NoSuchJobExecutionException } from '../../operator/errors.js';
import { ownManifest } from '../own-package.js';
import type { RestDependencies } from './dependencies.js';
import type { OpenRequests } from './open-requests.js';

/** Counters tell of the executions that ended on this server since it started, so a fleet's add up. */
export class ServerMetrics {
  readonly #server: RestDependencies;
  readonly #open: OpenRequests;
  readonly #registry = new Registry();
  #counting = Promise.resolve();

  readonly #ended = new Counter({
    ...this.#named('executions_ended_total', 'Executions that have ended on this server.'),
    labelNames: ['job_name', 'batch_status'],
  });
  readonly #duration = new Histogram({
    ...this.#named('execution_duration_seconds', 'From the start of an execution to its end.'),
    labelNames: ['job_name'],
    buckets: [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 14_400, 28_800],
  });
  readonly #lastCompleted = new Gauge({
    ...this.#named('last_completed_timestamp_seconds', 'When the job last completed on this server.'),
    labelNames: ['job_name'],
  });
  readonly #records = new Counter({
    ...this.#named('records_total', 'Records of the executions that have ended on this server.'),
    labelNames: ['job_name', 'outcome'],
  });
  readonly #active = new Gauge({
    ...this.#named('executions_active', 'Executions that have not ended, on all servers of the repository.'),
    labelNames: ['batch_status'],
  });
  readonly #alerts = new Counter({
    ...this.#named('alerts_total', 'Alerts that this server has announced. Each is announced by one server.'),
    labelNames: ['kind', 'job_name'],
  });
  readonly #openAlerts = new Gauge({
    ...this.#named('alerts_open', 'Work that is late or hung now, on all servers of the repository.'),
    labelNames: ['kind', 'job_name'],
  });
  readonly #owedAlerts = new Gauge({
    ...this.#named('webhook_owed_alerts', 'Alerts that a webhook has not taken yet.'),
    labelNames: ['webhook'],
  });
  readonly #requests = new Histogram({
    ...this.#named('http_request_duration_seconds', 'From a request to the end of its response.'),
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10, 60],
  });
  readonly #openRequests = new Gauge({
    ...this.#named('http_open_requests', 'Streams and long polls that are open.'),
    labelNames: ['kind'],
  });

  constructor(server: RestDependencies, open: OpenRequests) {
    this.#server = server;
    this.#open = open;
    collectDefaultMetrics({ register: this.#registry });
    const info = new Gauge({ ...this.#named('server_info', 'Always 1.'), labelNames: ['server_id', 'version'] });
    info.labels(server.serverId, ownManifest().version).set(1);

    server.controller.on('alert', ({ kind, jobName }) => this.#alerts.labels(kind, jobName).inc());
    server.controller.on('state', ({ executionId }, batchStatus) => {
      if (isRunning(batchStatus)) return;
      this.#counting = this.#counting
        .then(() => this.#countEnd(executionId, batchStatus))
        .catch((error) => {
          if (error instanceof NoSuchJobExecutionException || server.closing.aborted) return;
          server.log(restMessages.notCounted(executionId, errorMessage(error)));
        });
    });
  }

  timeRequest({ method, res }: Context, route: string): void {
    const end = this.#requests.startTimer({ method, route });
    res.once('close', () => end({ status: res.statusCode }));
  }

  async scrape(): Promise<{ readonly type: string; readonly text: string }> {
    await this.#counting;
    const running = await this.#server.service.running();
    for (const status of RUNNING_STATUSES) {
      this.#active.labels(status).set(running.filter(({ batchStatus }) => batchStatus === status).length);
    }
    await this.#gaugeAlerts();
    for (const kind of ['streams', 'waits'] as const) this.#openRequests.labels(kind).set(this.#open.count(kind));
    return { type: this.#registry.contentType, text: await this.#registry.metrics() };
  }

  async #gaugeAlerts(): Promise<void> {
    const alerts = await this.#server.service.alerts();
    const [open, owed] = [await alerts.list({ state: 'open' }), await alerts.owed()];
    this.#openAlerts.reset();
    this.#owedAlerts.reset();
    for (const { kind, jobName } of open) this.#openAlerts.labels(kind, jobName).inc();
    for (const { webhook, count } of owed) this.#owedAlerts.labels(webhook).set(count);
  }

  async #countEnd(executionId: number, batchStatus: string): Promise<void> {
    const { service } = this.#server;
    const execution = await service.execution(executionId);
    const { jobName, startTime, endTime } = execution;
    this.#ended.labels(jobName, batchStatus).inc();
    if (!startTime || !endTime) return;
    this.#duration.labels(jobName).observe((endTime.getTime() - startTime.getTime()) / 1000);
    if (batchStatus === 'COMPLETED') this.#lastCompleted.labels(jobName).set(endTime.getTime() / 1000);
    for (const { balance } of await service.stepsOf(execution)) {
      for (const outcome of ['written', 'filtered', 'skipped'] as const) {
        this.#records.labels(jobName, outcome).inc(balance[outcome]);
      }
    }
  }

  #named(name: string, help: string) {
    return { name: `zbatch_${name}`, help, registers: [this.#registry] };
  }
}
