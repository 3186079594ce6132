import type { ArtifactContext, ArtifactProperties } from '../../job/context.js';
import { withDataSource } from '../../job/grid/jdbc-source.js';
import { gridJobId } from '../../job/grid/job-id.js';
import type { BatchDataStream, JobStepContext, RetryListener, SkipListener } from '../../job/grid/programming-model.js';
import type { ArtifactRef } from '../../job/model.js';
import { literal } from '../../job/substitution.js';
import { gridMessages } from '../../messages/catalogue/grid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import type { StepThread } from '../step-thread.js';
import type { SubJobScope } from './parallel/sub-job-scope.js';

/** Makes the classes of one step, and is what they share. */
export class GridContext implements JobStepContext {
  readonly thread: StepThread;
  readonly streams = new Map<string, BatchDataStream>();
  retryListeners: RetryListener[] = [];
  skipListeners: { readonly listener: SkipListener; readonly logicalName: string | undefined }[] = [];
  /** Of the current `processJobStep` call. */
  isFiltered = false;

  readonly subJob: SubJobScope | undefined;
  parallel: JobStepContext['parallel'];

  constructor(thread: StepThread, subJob: SubJobScope | undefined) {
    this.thread = thread;
    this.subJob = subJob;
    this.parallel = subJob;
  }

  has(className: string): boolean {
    return Object.hasOwn(this.thread.runtime.definition.artifacts, className);
  }

  get isRestart(): boolean {
    return this.thread.state.checkpoint.reader !== null;
  }

  getJobID(): string {
    return gridJobId(this.thread.job.context);
  }

  getStepID(): string {
    return this.thread.step.id;
  }

  getJobStepID(): string {
    return `${this.getJobID()}/${this.getStepID()}`;
  }

  getUserData(): unknown {
    return this.thread.job.context.transientUserData;
  }

  setUserData(data: unknown): void {
    this.thread.job.context.transientUserData = data;
  }

  getBatchDataStream<Stream extends BatchDataStream>(logicalName: string): Stream {
    const stream = this.streams.get(logicalName);
    if (stream) return stream as Stream;
    const suggestion = didYouMean(logicalName, this.streams.keys());
    throw new InvalidInputError(gridMessages.noSuchStream(this.getStepID(), logicalName, suggestion));
  }

  addRetryListener(listener: RetryListener): void {
    this.retryListeners.push(listener);
  }

  addSkipListener(listener: SkipListener, logicalName?: string): void {
    if (logicalName !== undefined) this.getBatchDataStream(logicalName);
    this.skipListeners.push({ listener, logicalName });
  }

  filterRecord(): void {
    this.isFiltered = true;
  }

  create<Artifact extends object>(
    className: string,
    method: keyof Artifact & string,
    owner: ArtifactContext,
  ): Promise<Artifact> {
    return this.#create<Artifact>({ ref: literal(className.trim()), properties: [] }, method, owner);
  }

  /** A class that the job names, with its properties. */
  async make<Artifact extends object>(ref: ArtifactRef, method?: keyof Artifact & string) {
    const own = this.thread.scope.enter(ref.properties);
    const artifact = await this.#create<Artifact>(ref, method, withDataSource(own));
    return { artifact, properties: own.properties };
  }

  #create<Artifact extends object>(
    ref: ArtifactRef,
    method: (keyof Artifact & string) | undefined,
    given: ArtifactProperties,
  ): Promise<Artifact> {
    const { job, surroundings } = this.thread;
    return job.create<Artifact>(ref, method, { ...surroundings, grid: this, given });
  }
}
