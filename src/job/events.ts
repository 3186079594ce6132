// Batch events, as Liberty names and shapes them, and the subscribers that an application declares for them.

import { ALERT_KINDS } from './alerts.js';
import type { Awaitable } from './artifacts.js';
import type { Logger, Properties } from './context.js';
import type { JobState } from './grid/job-states.js';
import type { BatchStatus, Metrics } from './status.js';

interface Ids {
  readonly executionId: number;
  readonly instanceId: number;
}

/** Dates are `yyyy/MM/dd HH:mm:ss.SSS Z`. What is not known yet is empty. */
interface InstanceBody {
  readonly jobName: string;
  readonly instanceId: number;
  readonly appName: string;
  readonly submitter: string;
  readonly batchStatus: BatchStatus;
  readonly jobXMLName: string;
  readonly instanceState: string;
  readonly lastUpdatedTime: string;
}

interface RunBody extends Ids {
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string;
  readonly startTime: string;
  readonly endTime: string;
}

interface ExecutionBody extends RunBody {
  readonly jobName: string;
  readonly createTime: string;
  readonly lastUpdatedTime: string;
  /** With secrets masked. */
  readonly jobParameters: Properties;
  readonly restUrl: string;
  readonly serverId: string;
  readonly logpath: string;
}

interface CheckpointBody extends Ids {
  readonly stepName: string;
  readonly stepExecutionId: number;
}

interface StepBody extends RunBody, CheckpointBody {
  readonly metrics: Readonly<Record<keyof Metrics, string>>;
}

interface PartitionBody extends CheckpointBody, Pick<RunBody, 'batchStatus' | 'exitStatus'> {
  readonly partitionNumber: number;
}

interface FlowBody extends Ids {
  readonly splitName: string;
  readonly flowName: string;
}

interface DeadlineBody extends Ids {
  readonly jobName: string;
  readonly batchStatus: BatchStatus;
  readonly deadline: string;
  readonly projectedEnd: string;
}

/** A job that nobody has submitted has no ids. */
interface AlertBody extends Partial<Ids> {
  readonly alertId: number;
  readonly jobName: string;
  readonly appName: string;
  readonly stepName: string;
  readonly messageId: string;
  readonly message: string;
  readonly raisedTime: string;
}

/** Empty for the job's own log. */
export interface LogThread {
  readonly partitionNumber?: number;
  readonly stepName?: string;
  readonly splitName?: string;
  readonly flowName?: string;
}

interface LogPartBody extends Ids, LogThread {
  /** The job's name, as in Liberty. */
  readonly appName: string;
  readonly partNumber: number;
  readonly finalLog: boolean;
  /** From 2, on the further pieces of a part that is too large for one message. */
  readonly pieceNumber?: number;
  readonly contents: readonly string[];
}

/** Ours, and only for xJCL jobs. */
interface StateBody extends Ids {
  readonly jobId: string;
  readonly state: JobState;
  readonly stateCode: number;
  readonly topInstanceId: number | null;
}

const ENDS = ['stopped', 'completed', 'failed'] as const;

const under = <Level extends string, const Leaf extends string>(level: Level, leaves: readonly Leaf[]) =>
  leaves.map((leaf) => `${level}/${leaf}` as const);

const INSTANCE = under('instance', [
  'submitted',
  'jms_queued',
  'jms_consumed',
  'dispatched',
  'stopping',
  ...ENDS,
  'purged',
]);
const EXECUTION = under('execution', ['starting', 'restarting', 'started', 'stopping', ...ENDS, 'abandoned']);
const STEP = under('execution/step', ['started', 'stopping', ...ENDS]);
const PARTITION = under('execution/partition', ['started', ...ENDS]);
const DEADLINE = under('execution', ['deadlineAtRisk', 'deadlineMissed']);
const ALERT = under('alert', ALERT_KINDS);
const FLOW = under('execution/split-flow', ['started', 'ended']);

/** By the topic below `batch/jobs/`. */
export type EventBodies = Record<(typeof INSTANCE)[number], InstanceBody> &
  Record<(typeof EXECUTION)[number], ExecutionBody> &
  Record<(typeof STEP)[number], StepBody> &
  Record<(typeof PARTITION)[number], PartitionBody> &
  Record<(typeof DEADLINE)[number], DeadlineBody> &
  Record<(typeof ALERT)[number], AlertBody> &
  Record<(typeof FLOW)[number], FlowBody> & {
    'execution/step/checkpoint': CheckpointBody;
    'execution/jobLogPart': LogPartBody;
    'instance/stateChanged': StateBody;
  };

export type EventName = keyof EventBodies;

export const EVENT_NAMES: readonly EventName[] = [
  ...INSTANCE,
  ...EXECUTION,
  ...STEP,
  ...PARTITION,
  ...FLOW,
  ...DEADLINE,
  ...ALERT,
  'execution/step/checkpoint',
  'execution/jobLogPart',
  'instance/stateChanged',
];

export const isEventName = (name: unknown): name is EventName => EVENT_NAMES.some((known) => known === name);

export type BatchEvent<Name extends EventName = EventName> = {
  [Each in Name]: {
    /** The same each time that the event is delivered. */
    readonly id: string;
    readonly name: Each;
    readonly time: Date;
    readonly correlationId: string | undefined;
    readonly body: EventBodies[Each];
  };
}[Name];

export interface SubscriberContext {
  /** Writes to the server's message log. */
  readonly log: Logger;
  /** The server's environment, its bootstrap.properties, and its folders such as `server.output.dir`. */
  readonly systemProperties: Properties;
  /** From 1. */
  readonly attempt: number;
}

export interface SubscriberOptions {
  /** Every server with the application gets each event. Otherwise one of them does. */
  readonly onEachServer?: boolean;
  /** After this many failures the event is set aside. The default is 10. */
  readonly attempts?: number;
  /** The pause after the first failure. It doubles, up to a minute. The default is 1. */
  readonly retrySeconds?: number;
  /** An attempt that takes longer is killed. The default is 60. */
  readonly timeoutSeconds?: number;
}

export interface SubscriberTerms extends SubscriberOptions {
  readonly on: readonly EventName[];
}

export interface Subscriber extends SubscriberTerms {
  handle(event: BatchEvent, context: SubscriberContext): Awaitable<unknown>;
}

/** `handle` gets one event at a time, in order and at least once. If it throws, it gets the event again. */
export function subscribe<const Name extends EventName>(
  on: Name | readonly Name[],
  handle: (event: BatchEvent<Name>, context: SubscriberContext) => Awaitable<unknown>,
  options: SubscriberOptions = {},
): Subscriber {
  return { ...options, on: typeof on === 'string' ? [on] : on, handle: handle as Subscriber['handle'] };
}
