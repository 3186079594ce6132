// What a scheduler and an operator do: submit a job until it is accepted, and restart it until it completes.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Site } from './site.js';

const REQUEST_PATIENCE_MS = 5000;
const RETRY_MS = 200;

export class NightShift {
  /** The newest report of each job that has not completed. */
  readonly unfinished = new Map<string, unknown>();
  /** By the id of the message that a job failed with. */
  readonly restartsByHand: Record<string, number> = {};
  readonly #site: Site;
  readonly #over: AbortSignal;
  #calls = 0;

  constructor(site: Site, over: AbortSignal) {
    this.#site = site;
    this.#over = over;
  }

  /** Gives the job's report once it has completed. */
  async see(job: string, name: string) {
    this.unfinished.set(name, 'not submitted');
    const json = { application: 'app', job, parameters: { name } };
    const { instanceId } = await this.#call('/jobs', { json, headers: { 'idempotency-key': name } });
    let { executionId } = await this.#call(`/jobs/${instanceId}`);
    for (;;) {
      await this.#call(`/executions/${executionId}?wait=2`);
      const report = await this.#call(`/jobs/${instanceId}`);
      this.unfinished.set(name, report);
      executionId = report.executionId;
      if (report.batchStatus === 'COMPLETED') return this.unfinished.delete(name) && report;
      if (report.batchStatus === 'FAILED') await this.#restart(report);
    }
  }

  /** It may race with a restart by itself, and is then refused. */
  async #restart({ instanceId, error }) {
    if (/^ZBT(6115|6116|9405)E/.test(error)) await sleep(2000);
    const { executionId } = await this.#call(`/jobs/${instanceId}/restart`, { json: { keepParameters: true } });
    const [id] = /ZBT\d{4}E/.exec(error) ?? [error];
    if (executionId) this.restartsByHand[id] = (this.restartsByHand[id] ?? 0) + 1;
  }

  /** Asks the dispatchers in turn until one answers. */
  async #call(path: string, options = {}) {
    for (const { dispatchers } = this.#site; ; await sleep(RETRY_MS, undefined, { signal: this.#over })) {
      const { process } = dispatchers[this.#calls++ % dispatchers.length];
      const answer = await process
        .fetch(`/api/v1${path}`, { ...options, signal: AbortSignal.timeout(REQUEST_PATIENCE_MS) })
        .then(async (response) => ({ status: response.status, body: await response.json() }))
        .catch(() => undefined);
      if (!answer || answer.status >= 500) continue;
      if (answer.status >= 400 && answer.status !== 409) throw new Error(`${path}: ${JSON.stringify(answer.body)}`);
      this.#over.throwIfAborted();
      return answer.body;
    }
  }
}
