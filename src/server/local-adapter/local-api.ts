// batchManager's view of the jobs, straight from the service.
import { randomBytes } from 'node:crypto';
import type { Properties } from '../../job/context.js';
import { isRunning } from '../../job/status.js';
import { adapterMessages } from '../../messages/catalogue/local-adapter.js';
import { restMessages } from '../../messages/catalogue/rest.js';
import { BatchError } from '../../messages/errors.js';
import type { Target } from '../../operator/batch-service.js';
import { IdempotencyConflict } from '../../operator/errors.js';
import { CORRELATION_PARAMETER, correlationIdIn } from '../../repository/events/job-events.js';
import type { ExecutionRecord } from '../../repository/executions.js';
import { executionJson, instanceJson } from '../../repository/liberty-json.js';
import type { Arguments } from '../batch-manager/arguments.js';
import type { BatchApi, Chunks, Execution, Instance, Job, Search, Submission } from '../batch-manager/command.js';
import { topicOf } from '../events/publications.js';
import { submitAsLiberty, submitBody } from '../rest/liberty/control-routes.js';
import { framed, wholeLog, zipName, zipOf } from '../rest/liberty/log-routes.js';
import { searchOf, searchQuery } from '../rest/liberty/search-query.js';
import { purgeFound } from '../rest/liberty/search-routes.js';
import { stepSummary } from '../rest/liberty/views.js';
import { checked } from '../rest/route.js';
import { awaitEnd, type Client, tellable } from './client.js';
import { type ClientTerminal, ErrandFailed } from './client-terminal.js';
import { CallRefused } from './link.js';

const IS_FINAL = "zbatch_eventName IN ('execution/completed', 'execution/failed', 'execution/stopped')";
const CORRELATION_ID_BYTES = 24;
const SHORTEST_POLL_MS = 100;

const targetOf = (job: Job): Target => ('executionId' in job ? job.executionId : job);

/** As over HTTP, a search with no filter lists the newest first. */
function libertySearch({ filters, page, pageSize }: Search) {
  const version = Object.keys(filters).length > 0 ? 2 : 1;
  return searchOf(
    version,
    checked(searchQuery(version), { ...filters, page, pageSize }, 'options'),
    new URLSearchParams(),
  );
}

export class LocalApi implements BatchApi {
  readonly #client: Client;
  readonly #terminal: ClientTerminal;
  readonly #queueManager: string | undefined;
  /** Of the final events that the client has subscribed to. */
  #correlationId: string | undefined;

  constructor(client: Client, terminal: ClientTerminal, args: Arguments) {
    this.#client = client;
    this.#terminal = terminal;
    this.#queueManager = args.has('wait') ? args.text('queueManagerName') : undefined;
  }

  async ping(): Promise<void> {
    const { server, caller } = this.#client;
    this.#terminal.say(adapterMessages.pong(server.serverId, caller.name, caller.roles));
  }

  async submit(submission: Submission, idempotencyKey: string): Promise<Instance> {
    const body = checked(submitBody, submission, 'options');
    const incidental = await this.#prepareStart(submission.jobParameters);
    return this.#guarded('submit', async ({ server, service }) => {
      const { instanceId } = await submitAsLiberty(server, service, body, { idempotencyKey, incidental });
      return instanceJson(await service.instance(instanceId));
    });
  }

  mayHaveStarted(error: unknown): boolean {
    return !(error instanceof BatchError) || error.id === restMessages.internalError.id;
  }

  whyNotResumed(error: unknown): string | undefined {
    return error instanceof IdempotencyConflict ? `this one differs from it (${error.text})` : undefined;
  }

  /** By way of the execution that the command saw, so that two commands at once cannot restart the job twice. */
  async restart(
    job: Job,
    previous: Execution | undefined,
    given: Properties,
    keepParameters: boolean,
  ): Promise<Instance> {
    const parameters = { ...given, ...(await this.#prepareStart(given)) };
    const target = previous && 'instanceId' in job ? previous.executionId : targetOf(job);
    return this.#guarded('restart', async ({ service }) => {
      const { instanceId } = await service.restart(target, { parameters, keepParameters });
      return instanceJson(await service.instance(instanceId));
    });
  }

  stop(job: Job): Promise<Partial<Execution>> {
    return this.#guarded('stop', ({ service }) => service.control(targetOf(job), 'stop'));
  }

  instance(job: Job): Promise<Instance> {
    return this.#guarded('status', async ({ service }) => {
      const { instanceId } = 'instanceId' in job ? job : await service.execution(job.executionId);
      return instanceJson(await service.instance(instanceId));
    });
  }

  executions(instanceId: number): Promise<Execution[]> {
    return this.#guarded('status', async ({ service }) =>
      Promise.all((await service.executions(instanceId)).map((execution) => this.#view(execution))),
    );
  }

  poll(execution: Execution, intervalMs: number): Promise<Execution> {
    return this.#guarded('wait', async (client) => {
      const { executionId } = execution;
      if (!(await this.#awaitEvent(execution)))
        await awaitEnd(client, executionId, AbortSignal.timeout(Math.max(intervalMs, SHORTEST_POLL_MS)));
      const found = await client.service.execution(executionId);
      if (isRunning(found.batchStatus) && client.server.closing.aborted)
        throw new CallRefused(0, adapterMessages.stopping());
      return this.#view(found);
    });
  }

  search(search: Search): Promise<Instance[]> {
    const { filter, page } = libertySearch(search);
    return this.#guarded('listJobs', async ({ service }) => (await service.search(filter, page)).map(instanceJson));
  }

  purge(instanceId: number, keepLogFiles: boolean): Promise<void> {
    return this.#guarded('purge', ({ service }) => service.purge(instanceId, { keepLogFiles }));
  }

  purgeAll(search: Search, keepLogFiles: boolean) {
    const ctx = { method: 'local', path: 'purge' };
    return this.#guarded('purge', (client) =>
      purgeFound({ ...client, ctx }, () => libertySearch(search), keepLogFiles),
    );
  }

  logUrl(instanceId: number): string {
    return `${this.#client.server.restUrl ?? '/ibm/api/batch'}/jobinstances/${instanceId}/joblogs`;
  }

  log(job: Job, type: 'text' | 'zip'): Promise<{ zipName: string; chunks: Chunks }> {
    return this.#guarded('getJobLog', async (client) => {
      const { name, files } = await wholeLog(client.service, job);
      async function* chunks() {
        try {
          yield* type === 'zip' ? zipOf(files) : framed(files);
        } catch (error) {
          throw tellable(client, 'getJobLog', error);
        }
      }
      return { zipName: zipName(name), chunks: chunks() };
    });
  }

  /** Subscribes before the job exists, so that its end cannot be missed. Gives the parameters that the client adds. */
  async #prepareStart(given: Properties): Promise<Properties> {
    const { origin, server } = this.#client;
    if (this.#queueManager === undefined) return origin;
    if (server.mqTopicRoot === undefined) throw new BatchError(adapterMessages.noEvents());
    const own = correlationIdIn(given);
    const id = own ?? randomBytes(CORRELATION_ID_BYTES).toString('hex');
    const selector = `JMSCorrelationID = '${id.replaceAll("'", "''")}' AND ${IS_FINAL}`;
    await this.#terminal.subscribe(topicOf(server.mqTopicRoot, '#'), selector).catch((error: Error) => {
      throw new BatchError(adapterMessages.notSubscribed(this.#queueManager ?? '', error.message));
    });
    this.#correlationId = id;
    return own ? origin : { ...origin, [CORRELATION_PARAMETER]: id };
  }

  /** False if no event will tell, as for a job that an earlier command started. */
  async #awaitEvent({ jobParameters = {} }: Execution & { readonly jobParameters?: Properties }): Promise<boolean> {
    if (this.#correlationId === undefined || correlationIdIn(jobParameters) !== this.#correlationId) return false;
    try {
      await this.#terminal.awaitEvent();
      return true;
    } catch (error) {
      if (!(error instanceof ErrandFailed)) throw error;
      this.#terminal.warn(adapterMessages.eventsLost(error.message));
      this.#correlationId = undefined;
      return false;
    }
  }

  async #view(execution: ExecutionRecord) {
    const steps = await this.#client.service.steps(execution.executionId);
    return { ...executionJson(execution), stepExecutions: steps.map(stepSummary) };
  }

  #guarded<Result>(request: string, work: (client: Client) => Promise<Result>): Promise<Result> {
    return work(this.#client).catch((error) => Promise.reject(tellable(this.#client, request, error)));
  }
}
