// What a step from xJCL has beyond the standard's model.
import type { ArtifactRef, ErrorFilter } from '../model.js';

export const COMPARISONS = ['eq', 'ne', 'lt', 'gt', 'le', 'ge'] as const;

/** The step runs only if this holds for the return codes of earlier steps. */
export interface Guard {
  readonly condition: 'AND' | 'OR';
  readonly tests: readonly {
    readonly step: string;
    readonly operator: (typeof COMPARISONS)[number];
    readonly value: number;
  }[];
}

/** How many errors are skipped or retried, and which. */
export interface Tolerance {
  readonly limit: number;
  readonly errors: ErrorFilter;
}

export interface DataStream {
  readonly name: string;
  readonly artifact: ArtifactRef;
  readonly skip?: Tolerance;
}

export interface GridWork {
  /** Its methods decide whether the step runs as a chunk or as a batchlet. */
  readonly artifact: ArtifactRef;
  readonly isNative: boolean;
  readonly streams: readonly DataStream[];
  /** The classes that the framework's own classes will make. They are listed to be checked. */
  readonly helpers: readonly ArtifactRef[];
  readonly checkpointAlgorithm: ArtifactRef;
  readonly results: readonly ArtifactRef[];
  readonly guard?: Guard;
  readonly retry?: Tolerance;
}
