import { EventEmitter } from 'node:events';
import { type ControlRequest, isEndRequest } from '../engine/execution-control.js';
import { describeFailure, errorMessage } from '../engine/failure.js';
import type { Outcome, PartitionWork } from '../engine/runtime.js';
import type { Snapshot } from '../engine/state-codec.js';
import { repositoryMessages } from '../messages/catalogue/repository.js';
import { schedulerMessages } from '../messages/catalogue/scheduler.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { BatchError } from '../messages/errors.js';
import { formatMessage, type Message } from '../messages/message.js';
import type { ApplicationInfo, Launcher, LoadedJob, Surroundings } from '../operator/launcher.js';
import { identify } from '../operator/processes.js';
import { dialectOf } from '../repository/dialect/tables-on.js';
import type { Capabilities } from '../repository/dispatch/executors.js';
import { type Ending, endExecution, requestControl } from '../repository/execution-lifecycle.js';
import { controlRequests, type ExecutionIds } from '../repository/executions.js';
import type { JobSource } from '../repository/instances.js';
import { type LeaseTerms, renewLeases } from '../repository/leases.js';
import { findTerms } from '../repository/scheduler/job-terms.js';
import { surroundingsOf } from './assign.js';
import type { ControllerEvents, ControllerSetup } from './controller-setup.js';
import { NEVER_BEGAN, type Owned, type RunHost, runOwned } from './run-owned.js';
import { TurnWaiter } from './scheduler/turn-waiter.js';
import { Slots } from './slots.js';
import { SuspensionTimer } from './suspension-timer.js';
import { Workload } from './workload/workload.js';

/** How soon a request that came through another process is seen. */
const POLL_MS = 100;

/** Owns the leases of the executions that run here, and never loads application code. */
export class Controller extends EventEmitter<ControllerEvents> implements Launcher {
  readonly #setup: ControllerSetup;
  readonly #owner = identify(process.pid);
  readonly #owned = new Map<number, Owned>();
  /** Partitions that run here for other servers' jobs. */
  readonly #guests = new Set<Owned>();
  readonly #inspections = new Map<string, Promise<ApplicationInfo>>();
  readonly #slots: Slots;
  readonly #subJobSlots: Slots;
  readonly #turns: TurnWaiter;
  readonly #host: RunHost;
  #timer: NodeJS.Timeout | undefined;
  #renewal: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(setup: ControllerSetup) {
    super();
    this.#setup = setup;
    this.#host = { controller: this, setup, workload: new Workload(setup.repository.tables, setup.workload) };
    this.#slots = new Slots(setup.maxJobs);
    this.#subJobSlots = new Slots(setup.maxJobs);
    this.#turns = new TurnWaiter(setup.repository.tables, (executionId) => this.#owned.has(executionId));
  }

  get capabilities(): Capabilities | undefined {
    return this.#setup.capabilities;
  }

  surroundings(source: JobSource): Surroundings {
    return surroundingsOf(source, this.#setup.runOptionsFor(source));
  }

  whyWaiting(executionId: number): Message | undefined {
    const signal = this.#owned.get(executionId)?.stopped.signal;
    const isWaiting = signal && (this.#slots.isWaiting(signal) || this.#subJobSlots.isWaiting(signal));
    return isWaiting ? schedulerMessages.waitsForSlot(this.#setup.maxJobs) : undefined;
  }

  get secretParameters(): readonly string[] {
    return this.#setup.secretParameters ?? [];
  }

  get autoRestartLimit(): number {
    return this.#setup.autoRestartLimit ?? 0;
  }

  /** Of the jobs that run or wait here, in whole or in part. */
  get executionIds(): number[] {
    return [...new Set(this.#all().map(({ ids }) => ids.executionId))];
  }

  currentSource(source: JobSource): JobSource {
    return this.#setup.currentSource?.(source) ?? source;
  }

  leaseTerms(): LeaseTerms {
    if (this.#isClosed) throw new BatchError(servantMessages.closed());
    return { owner: this.#owner, durationMs: this.#setup.leaseMs };
  }

  inspect(appFolder: string, jobModule?: string): Promise<ApplicationInfo> {
    const key = `${appFolder}\n${jobModule ?? ''}`;
    const { pool, repository } = this.#setup;
    const inspection = this.#inspections.get(key) ?? pool.inspect(appFolder, jobModule, dialectOf(repository.tables));
    this.#inspections.set(key, inspection);
    inspection.catch(() => this.#inspections.delete(key));
    return inspection;
  }

  /** Its next job loads the application's code afresh. Jobs that are running keep what they have. */
  forget(appFolder: string): void {
    for (const key of this.#inspections.keys()) if (key.startsWith(`${appFolder}\n`)) this.#inspections.delete(key);
    this.#setup.pool.retire(appFolder);
  }

  launch(ids: ExecutionIds, job: LoadedJob, operationGroups: readonly string[] = []): void {
    const { executionId } = ids;
    this.emit('state', ids, 'STARTING');
    const owned: Owned = {
      ids,
      suspension: new SuspensionTimer(),
      operationGroups,
      stopped: new AbortController(),
      ended: Promise.resolve(),
    };
    this.#owned.set(executionId, owned);
    owned.ended = this.#execute(executionId, job, owned).finally(() => this.#owned.delete(executionId));
    // Whoever waits is told of an end that could not be recorded. With nobody waiting, the lease runs out.
    owned.ended.catch(() => {});
    this.emit('launched', job.source, owned.ended);
    this.#timer ??= setTimeout(() => this.#tend(), POLL_MS);
    this.#renewal ??= setTimeout(() => this.#renew(), POLL_MS);
  }

  /** For a job that another server owns, and whose lease is therefore not ours to renew. */
  runPartition(
    ids: ExecutionIds,
    job: LoadedJob,
    work: PartitionWork,
    onCollected: (data: Snapshot) => void,
  ): Promise<Outcome> {
    const guest: Owned = { ids, stopped: new AbortController(), ended: Promise.resolve() };
    if (this.#isClosed) guest.request = 'stop';
    const outcome = runOwned(this.#host, job, guest, work, onCollected).catch(failedBy);
    this.#guests.add(guest);
    guest.ended = outcome.then(() => void this.#guests.delete(guest));
    this.emit('launched', job.source, guest.ended);
    this.#timer ??= setTimeout(() => this.#tend(), POLL_MS);
    return outcome;
  }

  endOf(executionId: number): Promise<void> | undefined {
    return this.#owned.get(executionId)?.ended;
  }

  notify(executionId: number, request: ControlRequest): void {
    for (const work of this.#all()) if (work.ids.executionId === executionId) ask(work, request);
    const owned = this.#owned.get(executionId);
    if (!owned || owned.stopped.signal.aborted || !isEndRequest(request)) return;
    owned.stopped.abort();
    this.emit('state', owned.ids, 'STOPPING');
  }

  /** Ends every job here at once. Each is FAILED and restartable. */
  killAll(reason: Message = servantMessages.killed()): void {
    for (const { run } of this.#all()) run?.kill(reason);
  }

  /** Stops every job here at a checkpoint, and waits for them. */
  async stopAll(): Promise<void> {
    const ends = Array.from(this.#owned, async ([executionId, { ended }]) => {
      this.notify(executionId, 'stop');
      await requestControl(this.#setup.repository.tables, executionId, 'stop');
      await ended;
    });
    for (const guest of this.#guests) ask(guest, 'stop');
    await Promise.allSettled([...ends, ...Array.from(this.#guests, ({ ended }) => ended)]);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.stopAll();
    clearTimeout(this.#timer);
    clearTimeout(this.#renewal);
    await this.#setup.pool.close();
  }

  async #execute(executionId: number, job: LoadedJob, owned: Owned): Promise<void> {
    let ending: Ending;
    try {
      const [{ signal }, work] = [owned.stopped, { kind: 'job' } as const];
      const tell = (why: Message) => this.emit('log', executionId, work, { level: 'warn', text: formatMessage(why) });
      owned.terms = await findTerms(this.#setup.repository.tables, executionId);
      owned.lateness = await this.#host.workload.watchLateness(owned.ids, owned.terms, tell);
      const slots = job.source.subJob ? this.#subJobSlots : this.#slots;
      const run = () => runOwned(this.#host, job, owned, work);
      ending = (await this.#turns.run({ executionId, stopped: signal, tell }, slots, run)) ?? NEVER_BEGAN;
    } catch (error) {
      ending = failedBy(error);
    }
    await owned.lateness?.end();
    const writeSmfRecords = await this.#setup.smf?.jobEnds(executionId, ending);
    if (ending.batchStatus === 'FAILED') this.forget(job.source.appFolder);
    try {
      if (await endExecution(this.#setup.repository.tables, executionId, ending))
        this.emit('state', owned.ids, ending.batchStatus);
    } catch (cause) {
      const how = `${ending.batchStatus}${ending.failure ? `: ${ending.failure.message}` : '.'}`;
      throw new BatchError(servantMessages.endNotRecorded(executionId, how), { cause });
    }
    await writeSmfRecords?.();
  }

  #all(): Owned[] {
    return [...this.#owned.values(), ...this.#guests];
  }

  /** On a timer and a connection of its own, so that nothing else that the controller waits for can cost it a lease. */
  async #renew(): Promise<void> {
    const { repository, leaseMs } = this.#setup;
    try {
      if (this.#owned.size > 0) await renewLeases(repository.reserved, [...this.#owned.keys()], leaseMs);
    } catch (error) {
      if (!this.#isClosed) console.error(formatMessage(servantMessages.leaseNotRenewed(errorMessage(error))));
    }
    this.#renewal = this.#owned.size > 0 ? setTimeout(() => this.#renew(), leaseMs / 5) : undefined;
  }

  /** Passes on what other processes have asked or decided. */
  async #tend(): Promise<void> {
    const { repository } = this.#setup;
    const tended = this.#all();
    try {
      const requests = await controlRequests(repository.tables, this.executionIds);
      for (const { ids, run, suspension } of tended) {
        const request = requests.get(ids.executionId);
        if (request === undefined) run?.kill(repositoryMessages.fenced());
        else if (request) this.notify(ids.executionId, request);
        if (request === 'suspend') await suspension?.tend(repository.tables, ids.executionId);
        else suspension?.reset();
      }
    } catch (error) {
      if (!this.#isClosed) console.error(formatMessage(servantMessages.leaseNotRenewed(errorMessage(error))));
    }
    this.#timer = this.#all().length > 0 ? setTimeout(() => this.#tend(), POLL_MS) : undefined;
  }
}

const failedBy = (error: unknown): Ending => ({
  batchStatus: 'FAILED',
  failure: describeFailure(error),
  interrupted: true,
});

function ask(work: Owned, request: ControlRequest): void {
  work.request = request;
  work.run?.request(request);
}
