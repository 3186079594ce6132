// The classes that an application gives to the Parallel Job Manager. Every method may be synchronous or asynchronous.
import { parallelMessages } from '../../messages/catalogue/parallel.js';
import { BatchError } from '../../messages/errors.js';
import type { Awaitable } from '../artifacts.js';
import type { ArtifactContext, Properties } from '../context.js';
import type { ReturnCode } from './programming-model.js';

/** What a method returns when the manager only waits for it. */
type Done = unknown;

export interface SubJobParameters {
  readonly subJobCount: number;
  /** The substitution values of each sub-job. */
  readonly subJobProperties?: readonly Readonly<Record<string, string | number | boolean>>[];
}

export interface Parameterizer {
  parameterize(jobName: string, txId: string, properties: Properties): Awaitable<SubJobParameters>;
}

export const RestartDirective = {
  /** Restartable sub-jobs go on from their checkpoints. */
  RESTARTABLE: 'RESTARTABLE',
  /** Every sub-job runs from its start. */
  ALL: 'ALL',
  /** As `RESTARTABLE`, and the listed sub-jobs that had ended run from their start. */
  LIST: 'LIST',
} as const;

export type RestartInstructions =
  { readonly directive: 'RESTARTABLE' | 'ALL' } | { readonly directive: 'LIST'; readonly subJobIds: readonly string[] };

export interface Synchronization {
  begin?(txId: string): Done;
  /** May throw a `RollbackLogicalTXException`. */
  beforeCompletion?(txId: string): Done;
  /** Nothing counts as `RESTARTABLE`. */
  // biome-ignore lint/suspicious/noConfusingVoidType: a method with no return statement must fit
  rollBack?(txId: string, restartable: boolean): Awaitable<RestartInstructions | undefined | void>;
  afterCompletion?(txId: string, status: 'COMMIT' | 'ROLLBACK'): Done;
}

export interface SubJobCollector<Data = unknown> {
  /** Just before each checkpoint. Null or nothing sends nothing. */
  collect(jobName: string, txId: string, subJobId: string): Awaitable<Data | null | undefined>;
}

/** Java has two methods named `analyze`. Either may throw a `RollbackLogicalTXException`. */
export interface SubJobAnalyzer<Data = unknown> {
  analyze?(jobName: string, txId: string, subJobId: string, data: Data): Done;
  analyzeReturnCode?(jobName: string, txId: string, subJobId: string, returnCode: number): Done;
  /** Without it, the job has the highest of its sub-jobs' return codes. */
  getReturnCode?(jobName: string, txId: string): Awaitable<ReturnCode>;
}

/** Rolls the logical transaction back, and leaves the job restartable. */
export class RollbackLogicalTXException extends Error {
  override readonly name = 'RollbackLogicalTXException';
}

/** The user data is saved with each commit, and put back by a rollback, so get it again in each call. */
export interface ParallelContext<Data = unknown> {
  /** Of the top job. */
  getParallelJobName(): string;
  getLogicalTXID(): string;
  /** Null until it is set. */
  getUserData(): Data | null;
  setUserData(data: Data | null): void;
}

/** What the Parameterizer, the analyzer and the Synchronization of one parallel job share. */
export function parallelJobManagerContext<Data = unknown>({ grid }: ArtifactContext): ParallelContext<Data> {
  if (grid?.parallel?.scope === 'manager') return grid.parallel as ParallelContext<Data>;
  const who = 'a Parameterizer, an analyzer and a Synchronization';
  throw new BatchError(parallelMessages.noContext('ParallelJobManagerContext', who));
}

/** What the collector, the steps, the streams and the algorithms of one sub-job share. */
export function subJobContext<Data = unknown>({ grid }: ArtifactContext): ParallelContext<Data> {
  if (grid?.parallel?.scope === 'sub-job') return grid.parallel as ParallelContext<Data>;
  throw new BatchError(parallelMessages.noContext('SubJobContext', 'the classes of a sub-job'));
}
