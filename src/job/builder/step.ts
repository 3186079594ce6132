import type { ErrorClass } from '../application.js';
import type {
  Awaitable,
  Batchlet,
  CheckpointAlgorithm,
  ItemReader,
  PartitionAnalyzer,
  PartitionCollector,
  PartitionMapper,
  PartitionReducer,
  Restartable,
  StepListener,
} from '../artifacts.js';
import type { ArtifactContext } from '../context.js';
import type { ArtifactRef, Chunk, Partition, Step } from '../model.js';
import { BranchingBuilder } from './element-builder.js';
import type { Deferred } from './expressions.js';
import {
  type Artifact,
  artifactPart,
  errorPart,
  type Inline,
  mergeInline,
  type Part,
  type PropertyValues,
  toProperties,
  toText,
} from './inline.js';

type Count = number | Deferred;
type Flag = boolean | Deferred;

// TypeScript lets a method ask for more than it is given. As properties, these are checked strictly.
interface ProcessorOf<In, Out> {
  readonly processItem: (item: In) => Awaitable<Out | null>;
}

interface WriterOf<Item> extends Restartable {
  readonly writeItems: (items: Item[]) => unknown;
}

/** A step that has yet to be given its work. */
export interface NewStep {
  batchlet(batchlet: Artifact<Batchlet>, properties?: PropertyValues): StepBuilder;
  /** For a `ref`, name the item type: `read<Account>('accountReader')`. */
  read<Item>(reader: Artifact<ItemReader<Item>>, properties?: PropertyValues): StepAfterReader<Item>;
}

export interface StepAfterReader<In> extends StepWithoutWriter<In, In> {
  process<Out>(processor: Artifact<ProcessorOf<In, Out>>, properties?: PropertyValues): StepWithoutWriter<In, Out>;
  /** A processor that is just a function. Null filters the item. */
  map<Out>(
    transform: (item: In, context: ArtifactContext) => Awaitable<Out | null>,
    properties?: PropertyValues,
  ): StepWithoutWriter<In, Out>;
}

export interface StepWithoutWriter<In, Out> {
  write(writer: Artifact<WriterOf<Out>>, properties?: PropertyValues): ChunkStepBuilder<In, Out>;
}

/** Begins a step: `step(id).batchlet(…)`, or `step(id).read(…).process(…).write(…)`. */
export function step(id: string): NewStep {
  const base: Step = { kind: 'step', id, properties: [], listeners: [], transitions: [] };
  return {
    batchlet(artifact, properties) {
      const batchlet = artifactPart(`${id}/batchlet`, artifact, properties);
      return new StepBuilder({ ...batchlet, model: { ...base, batchlet: batchlet.model } });
    },
    read: (reader, properties) => afterReader(base, artifactPart(`${id}/reader`, reader, properties)),
  };
}

function afterReader<In>(base: Step, reader: Part<ArtifactRef>): StepAfterReader<In> {
  const withoutWriter = <Out>(processor?: Part<ArtifactRef>): StepWithoutWriter<In, Out> => ({
    write(artifact, properties) {
      const writer = artifactPart(`${base.id}/writer`, artifact, properties);
      const chunk = { reader: reader.model, processor: processor?.model, writer: writer.model };
      const inline = mergeInline(processor ? [reader, processor, writer] : [reader, writer]);
      return new ChunkStepBuilder({ ...inline, model: { ...base, chunk } });
    },
  });
  const process: StepAfterReader<In>['process'] = (processor, properties) =>
    withoutWriter(artifactPart(`${base.id}/processor`, processor, properties));
  return {
    ...withoutWriter<In>(),
    process,
    map: (transform, properties) =>
      process((context) => ({ processItem: (item) => transform(item, context) }), properties),
  };
}

export class StepBuilder<In = unknown, Out = unknown> extends BranchingBuilder<Step> {
  /** Where to go when no pattern matches, in place of the element that follows. */
  next(id: string): this {
    return this.with({ next: id });
  }

  properties(values: PropertyValues): this {
    return this.with({ properties: [...this.part.model.properties, ...toProperties(values)] });
  }

  listener(listener: Artifact<StepListener<In, Out>>, properties?: PropertyValues): this {
    const { listeners } = this.part.model;
    const added = this.artifact(`listener${listeners.length + 1}`, listener, properties);
    return this.with({ listeners: [...listeners, added.model] }, added);
  }

  /** How often the step may start over all restarts. 0 is no limit. */
  startLimit(limit: Count): this {
    return this.with({ startLimit: String(limit) });
  }

  /** Runs the step again in a restart although it has completed. */
  allowStartIfComplete(allow: Flag = true): this {
    return this.with({ allowStartIfComplete: String(allow) });
  }

  /** The database whose transaction holds the step's checkpoints. The default is the writer's. */
  dataSource(name: string): this {
    return this.properties({ 'zbatch.dataSource': name });
  }

  transactionTimeout(seconds: Count): this {
    return this.properties({ 'jakarta.transaction.global.timeout': seconds });
  }

  /** A fixed plan: a count, or the properties of each partition. `threads` is how many run at once. */
  partitions(partitions: Count | readonly PropertyValues[], { threads }: { readonly threads?: Count } = {}): this {
    const [count, lists] = typeof partitions === 'object' ? [partitions.length, partitions] : [partitions, []];
    const properties = lists.map((values, index) => ({ partition: String(index), properties: toProperties(values) }));
    return this.#partition({ plan: { partitions: String(count), threads: toText(threads), properties } });
  }

  mapper(mapper: Artifact<PartitionMapper>, properties?: PropertyValues): this {
    return this.#partitionArtifact('mapper', mapper, properties);
  }

  collector(collector: Artifact<PartitionCollector>, properties?: PropertyValues): this {
    return this.#partitionArtifact('collector', collector, properties);
  }

  analyzer(analyzer: Artifact<PartitionAnalyzer>, properties?: PropertyValues): this {
    return this.#partitionArtifact('analyzer', analyzer, properties);
  }

  reducer(reducer: Artifact<PartitionReducer>, properties?: PropertyValues): this {
    return this.#partitionArtifact('reducer', reducer, properties);
  }

  protected artifact(role: string, artifact: Artifact<object>, properties?: PropertyValues): Part<ArtifactRef> {
    return artifactPart(`${this.part.model.id}/${role}`, artifact, properties);
  }

  #partitionArtifact(role: keyof Partition, artifact: Artifact<object>, properties?: PropertyValues): this {
    const added = this.artifact(role, artifact, properties);
    return this.#partition({ [role]: added.model }, added);
  }

  #partition(changes: Partition, ...inline: Inline[]): this {
    return this.with({ partition: { ...this.part.model.partition, ...changes } }, ...inline);
  }
}

/** Error classes, or exception class names as in job XML. Each also stands for its subclasses. */
type Errors = string | ErrorClass | readonly (string | ErrorClass)[];

interface FilterOptions {
  readonly except?: Errors;
}

export interface SkipOptions extends FilterOptions {
  /** Skips in the whole step. The default is no limit. */
  readonly limit?: Count;
  /** Finds the bad items of a failed write by halving, and writes the rest. */
  readonly isolate?: Flag;
}

export interface RetryOptions extends FilterOptions {
  /** Retries in the whole step. The default is no limit. */
  readonly limit?: Count;
  readonly delayMs?: Count;
  /** The factor by which the delay grows. */
  readonly backoff?: Count;
  readonly maxDelayMs?: Count;
  /** After a rollback, redo the items one at a time or as one chunk. */
  readonly mode?: 'item' | 'chunk' | Deferred;
}

export class ChunkStepBuilder<In = unknown, Out = unknown> extends StepBuilder<In, Out> {
  /** Items read between commits. */
  itemCount(count: Count): this {
    return this.#chunk({ itemCount: String(count) });
  }

  /** Commits after this long even if the chunk is not full. */
  timeLimit(seconds: Count): this {
    return this.#chunk({ timeLimit: String(seconds) });
  }

  /** Sizes the chunks so that a transaction holds its locks for less than this: milliseconds, or text such as `5ms`. */
  lockBudget(budget: Count): this {
    return this.properties({ 'zbatch.lockBudget': budget });
  }

  /** Decides when to commit, in place of `itemCount` and `timeLimit`. */
  checkpointAlgorithm(algorithm: Artifact<CheckpointAlgorithm>, properties?: PropertyValues): this {
    const added = this.artifact('checkpointAlgorithm', algorithm, properties);
    return this.#chunk({ checkpointPolicy: 'custom', checkpointAlgorithm: added.model }, added);
  }

  skip(errors: Errors, { except, limit, isolate }: SkipOptions = {}): this {
    return this.#filter('skippable', errors, except)
      .#chunk(limit === undefined ? {} : { skipLimit: String(limit) })
      .properties({ 'zbatch.skip.isolate': isolate });
  }

  retry(errors: Errors, { except, limit, delayMs, backoff, maxDelayMs, mode }: RetryOptions = {}): this {
    return this.#filter('retryable', errors, except)
      .#chunk(limit === undefined ? {} : { retryLimit: String(limit) })
      .properties({
        'zbatch.retry.delay': delayMs,
        'zbatch.retry.backoff': backoff,
        'zbatch.retry.maxDelay': maxDelayMs,
        'zbatch.retry.mode': mode,
      });
  }

  /** For these retryable errors, repeats only the call that failed. */
  noRollback(errors: Errors, { except }: FilterOptions = {}): this {
    return this.#filter('noRollback', errors, except);
  }

  #filter(kind: 'skippable' | 'retryable' | 'noRollback', errors: Errors, except: Errors = []): this {
    const included = [errors].flat().map(errorPart);
    const excluded = [except].flat().map(errorPart);
    const { include = [], exclude = [] } = this.part.model.chunk?.[kind] ?? {};
    const filter = {
      include: [...include, ...included.map(({ model }) => model)],
      exclude: [...exclude, ...excluded.map(({ model }) => model)],
    };
    return this.#chunk({ [kind]: filter }, ...included, ...excluded);
  }

  #chunk(changes: Partial<Chunk>, ...inline: Inline[]): this {
    const { chunk } = this.part.model;
    return this.with({ chunk: chunk && { ...chunk, ...changes } }, ...inline);
  }
}
