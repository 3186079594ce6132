import type { PartitionCollector, StepListener } from '../job/artifacts.js';
import type { ArtifactProperties, StepContext } from '../job/context.js';
import type { ArtifactRef, Step } from '../job/model.js';
import type { EndStatus } from '../job/status.js';
import type { Scope } from '../job/substitution.js';
import { banner } from '../messages/banner.js';
import { engineMessages, lifecycleMessages } from '../messages/catalogue/engine.js';
import { BadRecordError } from '../messages/errors.js';
import { formatMessage } from '../messages/message.js';
import { metricsOf, type Verdict } from './checkpoint.js';
import { type Blame, describeFailure, type Failure, redactEnding } from './failure.js';
import { faultPoint } from './fault-points.js';
import type { JobThread, Surroundings } from './job-thread.js';
import type { PartitionWork, Runtime, ThreadKey, ThreadStorage } from './runtime.js';
import { snapshot } from './state-codec.js';
import { ThreadState } from './thread-state.js';

export interface StepResult {
  readonly batchStatus: EndStatus;
  readonly exitStatus: string;
  readonly failure?: Failure;
}

interface Setup {
  readonly job: JobThread;
  readonly step: Step;
  readonly key: ThreadKey;
  readonly storage: ThreadStorage;
  readonly generation: number;
  readonly outerScope: Scope;
  /** Set in a partition. */
  readonly work?: PartitionWork;
}

/** One execution of a step or partition, from its claim to its recorded end. */
export class StepThread {
  readonly job: JobThread;
  readonly runtime: Runtime;
  readonly step: Step;
  readonly key: ThreadKey;
  readonly scope: Scope;
  readonly storage: ThreadStorage;
  readonly state: ThreadState;
  readonly context: StepContext;
  listeners: readonly StepListener[] = [];
  /** Set once it is known how the thread ends. */
  endStatus: EndStatus | undefined;
  verdict: Verdict | undefined;
  readonly #setup: Setup;
  readonly #id: number;
  readonly #properties: ArtifactProperties;
  readonly #releases: (() => unknown)[] = [];
  #collector: PartitionCollector | undefined;
  #error: { readonly thrown: unknown; readonly failure: Failure } | undefined;

  static async start(setup: Setup): Promise<StepThread> {
    const { job, step, key, generation, work } = setup;
    const partitioned = step.partition !== undefined && !work;
    const id = await job.runtime.threads.start(key, {
      generation,
      partitioned,
      parentId: work?.stepExecutionId ?? null,
    });
    faultPoint('step-started');
    return new StepThread(setup, id);
  }

  private constructor(setup: Setup, id: number) {
    const { job, step, work } = setup;
    const { scope, properties, segments } = setup.outerScope.enter(step.properties);
    this.#setup = setup;
    this.#id = id;
    this.#properties = { properties, segments };
    this.job = job;
    this.runtime = job.runtime;
    this.step = step;
    this.key = setup.key;
    this.scope = scope;
    this.storage = setup.storage;

    const thread = this;
    const reader = step.chunk && {
      ref: scope.resolve(step.chunk.reader.ref),
      ...scope.enter(step.chunk.reader.properties),
    };
    this.context = {
      stepName: step.id,
      stepExecutionId: work?.stepExecutionId ?? id,
      properties,
      partition: work?.partition,
      reader: reader && { ref: reader.ref, properties: reader.properties, segments: reader.segments },
      earlierOwnerMayBeAlive: job.runtime.execution.earlierOwnerMayBeAlive,
      get batchStatus() {
        return thread.endStatus ?? (job.runtime.control.stopping ? 'STOPPING' : 'STARTED');
      },
      get metrics() {
        return metricsOf(thread.state.counts);
      },
      get exception() {
        return thread.#error?.thrown ?? null;
      },
      exitStatus: null,
      persistentUserData: null,
      transientUserData: null,
      onEnd: (release) => void this.#releases.push(release),
      afterCommit: (action) => this.state.afterCommit(action),
    };
    this.state = new ThreadState(setup.storage, id, this.context);
  }

  async create<Artifact extends object>(artifact: ArtifactRef, method?: keyof Artifact & string): Promise<Artifact> {
    try {
      return await this.job.create<Artifact>(artifact, method, this.surroundings);
    } catch (error) {
      // A bad value in a property names neither its artifact nor, as it has no stack, a line of code.
      if (error instanceof BadRecordError)
        this.fail(error, `While making artifact "${this.scope.resolve(artifact.ref)}".`);
      throw error;
    }
  }

  get generation(): number {
    return this.#setup.generation;
  }

  get surroundings(): Surroundings {
    return {
      scope: this.scope,
      step: this.context,
      stepProperties: this.#properties,
      dataSource: this.storage.dataSource,
    };
  }

  /** Ends the thread for `error`. The first error is the one that counts. */
  fail(error: unknown, where?: string, blame?: Blame): void {
    if (this.#error?.thrown === error && this.#error) return;
    if (this.runtime.control.isStop(error)) {
      if (!this.#error) this.endStatus = 'STOPPED';
      return;
    }
    this.runtime.supervisor.failed?.(error);
    const failure = { ...describeFailure(error, where), ...(blame && { blame }) };
    const log = this.runtime.logger();
    if (this.#error) log.warn(formatMessage(engineMessages.laterError(failure.detail)));
    else log.error(formatMessage(lifecycleMessages.stepException(this.step.id, failure.detail)));
    // An exit status that spoke of success must not steer the job past work that is now rolled back.
    if (this.endStatus === 'COMPLETED') this.context.exitStatus = null;
    this.#error ??= { thrown: error, failure };
    this.endStatus = 'FAILED';
  }

  /** Runs `action`. An error fails the thread and takes back the open transaction, but what follows still runs. */
  async attempt(action: () => unknown): Promise<boolean> {
    try {
      await action();
      return true;
    } catch (error) {
      this.fail(error);
      await this.state.abandonWork();
      return false;
    }
  }

  /** Sends the partition's collector data to the step's analyzer. */
  async collect(): Promise<void> {
    if (this.#collector) this.runtime.supervisor.collected(snapshot(await this.#collector.collectPartitionData()));
  }

  async run(body: () => Promise<void>): Promise<StepResult> {
    const { work, generation } = this.#setup;
    const unit = work ? 'partition' : 'step';
    const name = work ? `Partition ${work.partition.index} of step ${this.step.id}` : `Step ${this.step.id}`;
    if (!work) {
      const { stepExecutionId } = this.context;
      this.runtime
        .logger()
        .info(banner(`For step name = ${this.step.id}`, ` New top-level step execution id = ${stepExecutionId}`));
    }
    this.job.logStart(unit, name);
    const observeEnd = this.runtime.observe?.(this);

    if (await this.attempt(() => this.state.claim(generation))) {
      const { finished } = this.state.checkpoint;
      // An earlier owner can finish in the moment before it is shut out.
      if (finished) this.context.exitStatus = finished.exitStatus;
      else await this.#runClaimed(body);
    }

    const result = this.#result();
    await this.#record(redactEnding(result, this.runtime.redact));
    observeEnd?.();
    faultPoint('step-ended');
    this.job.logEnd(unit, name, result.batchStatus, result.exitStatus);
    return result;
  }

  async #runClaimed(body: () => Promise<void>): Promise<void> {
    const { work } = this.#setup;
    const stepListeners = () => (work ? [] : this.listeners);
    await this.attempt(async () => {
      this.listeners = await this.job.createAll<StepListener>(this.step.listeners, this.surroundings);
      const collector = work && this.step.partition?.collector;
      if (collector) this.#collector = await this.create<PartitionCollector>(collector, 'collectPartitionData');
      for (const listener of stepListeners()) await listener.beforeStep?.();
      await this.state.commitChanges();
      await body();
    });
    this.endStatus ??= 'COMPLETED';

    // afterStep shares the last transaction, so a step that is marked finished can no longer fail.
    for (const listener of stepListeners()) await this.attempt(() => listener.afterStep?.());
    while (this.#releases.length > 0) await this.attempt(this.#releases.pop() as () => unknown);
    if (this.endStatus === 'COMPLETED')
      await this.attempt(() =>
        this.state.finish({ exitStatus: this.runtime.redact(this.#result().exitStatus), verdict: this.verdict }),
      );
    else await this.attempt(() => this.state.commitChanges());
  }

  /** If the end cannot be recorded the job must not go on, whatever its transitions say. */
  async #record({ failure, ...result }: StepResult): Promise<void> {
    try {
      await this.storage.settle();
      await this.runtime.threads.end(this.#id, { ...result, counts: this.state.counts, failure: failure ?? null });
    } catch (error) {
      throw this.#error ? this.#error.thrown : error;
    }
  }

  #result(): StepResult {
    const batchStatus = this.endStatus ?? 'COMPLETED';
    return { batchStatus, exitStatus: String(this.context.exitStatus ?? batchStatus), failure: this.#error?.failure };
  }
}
