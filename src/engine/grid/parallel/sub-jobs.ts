// All that a parallel job needs from the world.
import type { Properties } from '../../../job/context.js';
import type { SubJobLink } from '../../../job/grid/model.js';
import type { ControlRequest } from '../../execution-control.js';
import type { Snapshot } from '../../state-codec.js';

export interface SubJobEnd {
  readonly state: 'ended' | 'restartable' | 'execution_failed' | 'cancelled';
  readonly returnCode: number;
  readonly failure: string | null;
}

/** A sub-job, as of its newest execution. */
export interface SubJobStatus extends Pick<SubJobLink, 'number' | 'round'> {
  readonly jobId: string;
  readonly instanceId: number;
  readonly executionId: number;
  /** Null while it waits or runs. */
  readonly end: SubJobEnd | null;
  readonly request: ControlRequest | null;
  /** A suspension has taken hold of it. */
  readonly isHeld: boolean;
  /** The number of its last collected item, or 0. */
  readonly collected: number;
}

/** What a collector returned. A sub-job's items are numbered from 1, through all its steps and executions. */
export interface Collected {
  readonly number: number;
  readonly data: Snapshot;
}

export interface SubJobOrder {
  readonly link: SubJobLink;
  /** In the 6.1 form, the name of its saved xJCL. */
  readonly savedJob?: string;
  readonly values: Properties;
  readonly isLocal: boolean;
}

/** The sub-jobs of one top job. Arguments and results are JSON, since they may cross to another process. */
export interface SubJobs {
  /** Of every round. */
  look(stepName: string): Promise<SubJobStatus[]>;
  /** The next few, in order. */
  collected(instanceId: number, after: number): Promise<Collected[]>;
  /** Gives its job id. An order for the same number and round never makes a second sub-job. */
  submit(order: SubJobOrder): Promise<string>;
  restart(instanceId: number, order: SubJobOrder): Promise<void>;
  /** Does nothing to one that has ended. */
  control(instanceId: number, request: ControlRequest): Promise<void>;
  /** For one whose work has gone to a later round. */
  abandon(instanceId: number): Promise<void>;
  /** Copies a sub-job's log into the top job's. */
  mergeLog(executionId: number): Promise<void>;
}

/** A sub-job's line to its top job. */
export interface TopJob {
  readonly link: SubJobLink;
  /** Sending an item twice changes nothing. */
  send(item: Collected): Promise<void>;
}
