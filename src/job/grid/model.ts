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
  /** Set in a top job, whose sub-jobs do the work. */
  readonly parallel?: ParallelWork;
}

/** The step's properties are the manager's. */
export interface ParallelWork {
  /** What each sub-job runs: the whole job, this step, or saved xJCL as in the 6.1 form. */
  readonly form: 'job' | 'step' | 'saved';
  /** The sub-jobs stay on the top job's server. */
  readonly isLocal: boolean;
  readonly jobClass?: string;
  /** The steps that the top job leaves to its sub-jobs, apart from this one. */
  readonly replaces: readonly string[];
}

/** A sub-job's place in its parallel job. It is stored as JSON with the instance. */
export interface SubJobLink extends Pick<ParallelWork, 'form' | 'jobClass'> {
  readonly topInstanceId: number;
  readonly topJobName: string;
  readonly txId: string;
  /** The top job's step. */
  readonly stepName: string;
  /** From 1. */
  readonly number: number;
  /** From 1. It rises each time that a restart gives this part of the work to a new sub-job. */
  readonly round: number;
  /** The class that `<run>` names. */
  readonly collector?: string;
  /** The top job's. A saved sub-job has a text of its own, and its log and its errors go into the top job's. */
  readonly sensitiveFields?: string;
}
