// Liberty's REST API, as far as batchManager uses it.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Properties } from '../../job/context.js';
import { isRunning } from '../../job/status.js';
import { restMessages } from '../../messages/catalogue/rest.js';
import { BatchError } from '../../messages/errors.js';
import type { Arguments } from '../../server/batch-manager/arguments.js';
import type {
  BatchApi,
  Execution,
  Instance,
  Job,
  PurgeResult,
  Search,
  Submission,
} from '../../server/batch-manager/command.js';
import { bodyOf } from '../remote/http.js';
import { BATCH_ROOT, type Call, HttpRefusal, OutcomeUnknown, Targets } from './targets.js';

const LONGEST_POLL_SECONDS = 60;

const pathOf = (job: Job) =>
  'instanceId' in job ? `/jobinstances/${job.instanceId}` : `/jobexecutions/${job.executionId}`;
const logPath = (job: Job) => `${BATCH_ROOT}${pathOf(job)}/joblogs`;
const purgeOptions = (keepLogFiles: boolean) => `purgeJobStoreOnly=${keepLogFiles}&permitRedirect=true`;

function searchPath({ filters, page, pageSize }: Search): string {
  const query = Object.entries({ ...filters, page, pageSize }).map(
    ([name, value]) => `${name}=${encodeURIComponent(value)}`,
  );
  return `${Object.keys(filters).length > 0 ? '/v2' : ''}/jobinstances?${query.join('&')}`;
}

const isInDoubt = (error: unknown) =>
  error instanceof OutcomeUnknown || (error instanceof HttpRefusal && error.afterLostAnswer);

export class RestApi implements BatchApi {
  readonly targets: Targets;

  static async open(args: Arguments): Promise<RestApi> {
    return new RestApi(await Targets.open(args));
  }

  private constructor(targets: Targets) {
    this.targets = targets;
  }

  call<Reply>(path: string, call?: Call): Promise<Reply> {
    return this.targets.json(BATCH_ROOT + path, call);
  }

  submit(json: Submission, idempotencyKey: string, isRepeat: boolean): Promise<Instance> {
    return this.call('/jobinstances', { method: 'POST', json, idempotencyKey, onlyOnce: true, isRepeat });
  }

  /** A zbatch server that fails may have started the job first. */
  mayHaveStarted(error: unknown): boolean {
    return isInDoubt(error) || (error instanceof HttpRefusal && error.text.includes(restMessages.internalError.id));
  }

  whyNotResumed(error: unknown): string | undefined {
    if (isInDoubt(error) && !this.targets.isZbatch) return 'Liberty cannot tell what came of it';
    return error instanceof HttpRefusal && error.status === 409
      ? `this one differs from it (${error.text})`
      : undefined;
  }

  search(search: Search): Promise<Instance[]> {
    return this.call(searchPath(search));
  }

  purge(instanceId: number, keepLogFiles: boolean): Promise<void> {
    return this.call(`${pathOf({ instanceId })}?${purgeOptions(keepLogFiles)}`, { method: 'DELETE' });
  }

  /** Sent twice, it would purge a second page. */
  purgeAll(search: Search, keepLogFiles: boolean): Promise<PurgeResult[]> {
    return this.call(`${searchPath(search)}&${purgeOptions(keepLogFiles)}`, { method: 'DELETE', onlyOnce: true });
  }

  logUrl(instanceId: number): string {
    return this.targets.urlOf(logPath({ instanceId }));
  }

  /** The body is read afterwards: a log that breaks off half printed must not start again from another server. */
  async log(job: Job, type: string) {
    const path = `${logPath(job)}?type=${type}&permitRedirect=true`;
    const { url, response } = await this.targets.request(path, {}, async (answer) => answer);
    // A body that is never read must not keep the command from ending.
    response.socket?.unref();
    async function* chunks() {
      response.socket?.ref();
      yield* bodyOf(url, response);
    }
    // The server may choose the name of a zip file in this folder, and nothing else.
    const [, zipName = 'joblogs.zip'] =
      /filename="([^"/\\]+\.zip)"/.exec(response.headers['content-disposition'] ?? '') ?? [];
    return { zipName, chunks: chunks() };
  }

  instance(job: Job): Promise<Instance> {
    return this.call('instanceId' in job ? pathOf(job) : `${pathOf(job)}/jobinstance`);
  }

  executions(instanceId: number): Promise<Execution[]> {
    return this.call(`${pathOf({ instanceId })}/jobexecutions`);
  }

  stop(job: Job): Promise<Partial<Execution>> {
    return this.call(`${pathOf(job)}?action=stop&permitRedirect=true`, { method: 'PUT' });
  }

  /** An execution can be restarted only once, so by naming it a repeated request does no harm. */
  async restart(job: Job, previous: Execution | undefined, jobParameters: Properties, reuse: boolean) {
    const path = pathOf(previous && 'instanceId' in job ? { executionId: previous.executionId } : job);
    const call = { method: 'PUT', json: { jobParameters }, onlyOnce: !previous } as const;
    try {
      return await this.call<Instance>(`${path}?action=restart&reusePreviousParams=${reuse}`, call);
    } catch (error) {
      if (!(previous && error instanceof HttpRefusal && error.afterLostAnswer)) throw error;
      const [newest] = await this.executions(previous.instanceId);
      if (newest?.executionId === previous.executionId) throw error;
      return this.instance(job);
    }
  }

  /** A zbatch server cuts the interval short when it ends. */
  async poll({ executionId }: Execution, intervalMs: number): Promise<Execution> {
    const due = Date.now() + Math.max(intervalMs, 100);
    while (Date.now() < due) {
      const seconds = Math.min(Math.ceil((due - Date.now()) / 1000), LONGEST_POLL_SECONDS);
      const earliestNext = Math.min(due, Date.now() + (this.targets.isZbatch ? seconds * 1000 : Infinity));
      if (this.targets.isZbatch && (await this.#endsWithin(executionId, seconds))) break;
      await sleep(Math.max(0, earliestNext - Date.now()));
    }
    return this.call(`/jobexecutions/${executionId}`);
  }

  async #endsWithin(executionId: number, seconds: number): Promise<boolean> {
    const { timeoutMs } = this.targets;
    try {
      const path = `/api/v1/executions/${executionId}?wait=${seconds}`;
      const report = await this.targets.json<Instance>(path, { timeoutMs: timeoutMs && timeoutMs + seconds * 1000 });
      return !isRunning(report.batchStatus);
    } catch (error) {
      // Plain polling may still work, and will tell if it does not.
      if (error instanceof BatchError) return false;
      throw error;
    }
  }
}
