// What a sub-job keeps for its parallel job: its context, and the data on its way to the analyzer.
import type { ParallelContext, SubJobCollector } from '../../../job/grid/parallel.js';
import { SPIS } from '../../../job/grid/parallel-names.js';
import { literal } from '../../../job/substitution.js';
import { revive, type Snapshot, snapshot } from '../../state-codec.js';
import type { GridContext } from '../grid-context.js';
import type { TopJob } from './sub-jobs.js';

/** Its part of each checkpoint. The item commits with the records that it tells of, and is sent only then. */
export interface SavedScope {
  readonly userData: unknown;
  /** How many items there have been, with `item`. */
  readonly count: number;
  readonly item?: unknown;
}

export class SubJobScope implements ParallelContext {
  readonly scope = 'sub-job';
  readonly #top: TopJob;
  #userData: unknown = null;
  #count = 0;
  #unsent: Snapshot = null;
  #atStepStart: Snapshot | undefined;
  #collect: (() => unknown) | undefined;

  constructor(top: TopJob) {
    this.#top = top;
  }

  getParallelJobName(): string {
    return this.#top.link.topJobName;
  }

  getLogicalTXID(): string {
    return this.#top.link.txId;
  }

  getUserData(): unknown {
    return this.#userData;
  }

  setUserData(data: unknown): void {
    this.#userData = data;
  }

  async beginStep(context: GridContext): Promise<void> {
    const { form, collector, topJobName, txId } = this.#top.link;
    const isInstalled = form === 'saved' && context.has(SPIS.collector.name);
    const ref = collector ?? (isInstalled ? SPIS.collector.name : undefined);
    this.#atStepStart = undefined;
    if (ref === undefined) return;
    const { artifact } = await context.make<SubJobCollector>({ ref: literal(ref), properties: [] }, 'collect');
    this.#collect = () => artifact.collect(topJobName, txId, context.getJobID());
  }

  /** At a step's start, and after each rollback. A crash may have come between a commit and its `send`. */
  async open(saved: SavedScope | undefined): Promise<void> {
    if (saved) this.#restore(saved);
    else if (this.#atStepStart !== undefined) this.resume(this.#atStepStart);
    else this.#atStepStart = this.save();
    await this.send();
  }

  async beforeCheckpoint(): Promise<SavedScope> {
    const item = (await this.#collect?.()) ?? null;
    this.#unsent = snapshot(item);
    if (item !== null) this.#count++;
    return { userData: this.#userData, count: this.#count, item };
  }

  /** Once the checkpoint has committed. The next cannot commit until this is done, so no item is passed over. */
  async send(): Promise<void> {
    if (this.#unsent !== null) await this.#top.send({ number: this.#count, data: this.#unsent });
    this.#unsent = null;
  }

  /** For the steps that follow. */
  save(): Snapshot {
    return snapshot({ userData: this.#userData, count: this.#count });
  }

  resume(saved: Snapshot): void {
    this.#restore(revive(saved) as SavedScope);
  }

  #restore({ userData, count, item }: SavedScope): void {
    this.#userData = userData ?? null;
    this.#count = count;
    this.#unsent = snapshot(item);
  }
}
