import type { Decider } from '../artifacts.js';
import type { Decision, Flow, Split } from '../model.js';
import { BranchingBuilder, ElementBuilder } from './element-builder.js';
import { type Artifact, artifactPart, type PropertyValues } from './inline.js';
import { gather, inSequence } from './sequence.js';

export class FlowBuilder extends BranchingBuilder<Flow> {
  /** Adds a sequence that runs only when a transition in the flow names it. */
  branch(...elements: ElementBuilder[]): this {
    const { model } = this.part;
    const added = gather(`a branch of flow "${model.id}"`, elements);
    return this.with({ elements: [...model.elements, ...inSequence(added.model)] }, added);
  }

  /** Where to go when no pattern matches, in place of the element that follows. */
  next(id: string): this {
    return this.with({ next: id });
  }
}

/** A sequence that counts as one element. */
export function flow(id: string, ...elements: ElementBuilder[]): FlowBuilder {
  const inner = gather(`flow "${id}"`, elements);
  return new FlowBuilder({ ...inner, model: { kind: 'flow', id, elements: inSequence(inner.model), transitions: [] } });
}

export class SplitBuilder extends ElementBuilder<Split> {
  /** Where to go once all flows have completed, in place of the element that follows. */
  next(id: string): this {
    return this.with({ next: id });
  }
}

/** Flows that run at the same time, each in a process of its own. */
export function split(id: string, ...flows: FlowBuilder[]): SplitBuilder {
  const inner = gather(`split "${id}"`, flows);
  return new SplitBuilder({ ...inner, model: { kind: 'split', id, flows: inner.model } });
}

export class DecisionBuilder extends BranchingBuilder<Decision> {}

/** Asks a decider for an exit status, and branches on it. */
export function decision(id: string, decider: Artifact<Decider>, properties?: PropertyValues): DecisionBuilder {
  const added = artifactPart(`${id}/decider`, decider, properties);
  return new DecisionBuilder({ ...added, model: { kind: 'decision', id, decider: added.model, transitions: [] } });
}
