import type { JobElement, Split, Transition } from '../model.js';
import { type Inline, mergeInline, type Part } from './inline.js';

/** A step, flow, split or decision. Every method returns a new builder, so one can be the base of several. */
export abstract class ElementBuilder<Model extends JobElement = JobElement> {
  readonly part: Part<Model>;

  constructor(part: Part<Model>) {
    this.part = part;
  }

  protected with(changes: Partial<Model>, ...inline: Inline[]): this {
    const Same = this.constructor as new (part: Part<Model>) => this;
    return new Same({ ...mergeInline([this.part, ...inline]), model: { ...this.part.model, ...changes } });
  }
}

export interface StopOptions {
  readonly exitStatus?: string;
  /** The step, flow or split of the job at which a restart begins. */
  readonly restart?: string;
}

/** Patterns are tried against the exit status in the order given. `*` is any text and `?` is one character. */
export abstract class BranchingBuilder<Model extends Exclude<JobElement, Split>> extends ElementBuilder<Model> {
  nextOn(pattern: string, to: string): this {
    return this.#add({ kind: 'next', on: pattern, to });
  }

  /** Ends the job as COMPLETED. */
  endOn(pattern: string, { exitStatus }: Pick<StopOptions, 'exitStatus'> = {}): this {
    return this.#add({ kind: 'end', on: pattern, exitStatus });
  }

  failOn(pattern: string, { exitStatus }: Pick<StopOptions, 'exitStatus'> = {}): this {
    return this.#add({ kind: 'fail', on: pattern, exitStatus });
  }

  stopOn(pattern: string, { exitStatus, restart }: StopOptions = {}): this {
    return this.#add({ kind: 'stop', on: pattern, exitStatus, restart });
  }

  #add(transition: Transition): this {
    const transitions: readonly Transition[] = [...this.part.model.transitions, transition];
    return this.with({ transitions } as Partial<Model>);
  }
}
