// The one job model that every way of writing a job produces. It is plain data.
// A `string` other than an `id` may hold `#{...}` expressions, which the engine resolves for each execution.

import type { GridWork } from './grid/model.js';

export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

interface Located {
  readonly location?: SourceLocation;
}

export interface Property {
  readonly name: string;
  readonly value: string;
}

export interface ArtifactRef extends Located {
  readonly ref: string;
  readonly properties: readonly Property[];
}

export type Transition = Located & { readonly on: string } & (
    | { readonly kind: 'next'; readonly to: string }
    | { readonly kind: 'end' | 'fail'; readonly exitStatus?: string }
    | { readonly kind: 'stop'; readonly exitStatus?: string; readonly restart?: string }
  );

export interface ErrorFilter {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
}

export interface Chunk extends Located {
  readonly reader: ArtifactRef;
  readonly processor?: ArtifactRef;
  readonly writer: ArtifactRef;
  readonly checkpointAlgorithm?: ArtifactRef;
  readonly checkpointPolicy?: string;
  readonly itemCount?: string;
  readonly timeLimit?: string;
  readonly skipLimit?: string;
  readonly retryLimit?: string;
  readonly skippable?: ErrorFilter;
  readonly retryable?: ErrorFilter;
  readonly noRollback?: ErrorFilter;
}

export interface StaticPlan extends Located {
  readonly partitions?: string;
  readonly threads?: string;
  /** A list with no `partition` belongs to the partition at its own position. */
  readonly properties: readonly { readonly partition?: string; readonly properties: readonly Property[] }[];
}

export interface Partition extends Located {
  readonly plan?: StaticPlan;
  readonly mapper?: ArtifactRef;
  readonly collector?: ArtifactRef;
  readonly analyzer?: ArtifactRef;
  readonly reducer?: ArtifactRef;
}

export interface Step extends Located {
  readonly kind: 'step';
  readonly id: string;
  readonly next?: string;
  readonly startLimit?: string;
  readonly allowStartIfComplete?: string;
  readonly properties: readonly Property[];
  readonly listeners: readonly ArtifactRef[];
  readonly batchlet?: ArtifactRef;
  readonly chunk?: Chunk;
  /** From xJCL, in place of a batchlet or a chunk. */
  readonly grid?: GridWork;
  readonly partition?: Partition;
  readonly transitions: readonly Transition[];
}

export interface Decision extends Located {
  readonly kind: 'decision';
  readonly id: string;
  readonly decider: ArtifactRef;
  readonly transitions: readonly Transition[];
}

export interface Flow extends Located {
  readonly kind: 'flow';
  readonly id: string;
  readonly next?: string;
  readonly elements: readonly JobElement[];
  readonly transitions: readonly Transition[];
}

export interface Split extends Located {
  readonly kind: 'split';
  readonly id: string;
  readonly next?: string;
  readonly flows: readonly Flow[];
}

export type JobElement = Step | Decision | Flow | Split;

export interface Job extends Located {
  readonly id: string;
  readonly restartable?: string;
  readonly properties: readonly Property[];
  readonly listeners: readonly ArtifactRef[];
  readonly elements: readonly JobElement[];
}

/** Every element, those inside flows and splits included, in document order. */
export function* allElements(elements: readonly JobElement[]): Generator<JobElement> {
  for (const element of elements) {
    yield element;
    if (element.kind === 'flow') yield* allElements(element.elements);
    if (element.kind === 'split') yield* allElements(element.flows);
  }
}
