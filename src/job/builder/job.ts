import type { JobDefinition } from '../application.js';
import type { JobListener } from '../artifacts.js';
import type { Job, JobElement } from '../model.js';
import type { ElementBuilder } from './element-builder.js';
import type { Deferred } from './expressions.js';
import {
  type Artifact,
  artifactPart,
  type Inline,
  mergeInline,
  NOTHING_INLINE,
  type PropertyValues,
  toProperties,
} from './inline.js';
import { gather, inSequence } from './sequence.js';

interface Draft extends Omit<Job, 'elements'> {
  readonly sequence: readonly JobElement[];
  readonly branches: readonly JobElement[];
}

/** A whole job after every call: export it, or list it in `defineApplication`. Each method returns a new one. */
export class JobBuilder implements JobDefinition {
  readonly model: Job;
  readonly artifacts: JobDefinition['artifacts'];
  readonly errors: JobDefinition['errors'];
  readonly #draft: Draft;

  constructor(draft: Draft, { artifacts, errors }: Inline) {
    const { sequence, branches, ...job } = draft;
    this.#draft = draft;
    this.model = { ...job, elements: [...inSequence(sequence), ...branches] };
    this.artifacts = artifacts;
    this.errors = errors;
  }

  /** Adds steps, flows, splits and decisions that run in order, after any added before. */
  steps(...elements: ElementBuilder[]): JobBuilder {
    const added = gather(`job "${this.model.id}"`, elements);
    return this.#with({ sequence: [...this.#draft.sequence, ...added.model] }, added);
  }

  /** Adds a sequence that runs only when a transition names it. */
  branch(...elements: ElementBuilder[]): JobBuilder {
    const added = gather(`a branch of job "${this.model.id}"`, elements);
    return this.#with({ branches: [...this.#draft.branches, ...inSequence(added.model)] }, added);
  }

  properties(values: PropertyValues): JobBuilder {
    return this.#with({ properties: [...this.model.properties, ...toProperties(values)] });
  }

  listener(listener: Artifact<JobListener>, properties?: PropertyValues): JobBuilder {
    const { id, listeners } = this.model;
    const added = artifactPart(`${id}/jobListener${listeners.length + 1}`, listener, properties);
    return this.#with({ listeners: [...listeners, added.model] }, added);
  }

  restartable(restartable: boolean | Deferred): JobBuilder {
    return this.#with({ restartable: String(restartable) });
  }

  #with(changes: Partial<Draft>, inline: Inline = NOTHING_INLINE): JobBuilder {
    return new JobBuilder({ ...this.#draft, ...changes }, mergeInline([this, inline]));
  }
}

export function job(id: string): JobBuilder {
  return new JobBuilder({ id, properties: [], listeners: [], sequence: [], branches: [] }, NOTHING_INLINE);
}
