// Jobs as plain JSON, for `--json` and for clients of a server.

import type { Balance } from '../engine/checkpoint.js';
import type { Override } from '../engine/overrides.js';
import type { Properties } from '../job/context.js';
import { type BatchStatus, isRunning, type Metrics, returnCode } from '../job/status.js';
import type { ExecutionRecord } from '../repository/executions.js';
import type { InstanceRecord } from '../repository/instances.js';
import { shownParameters } from '../repository/liberty-json.js';
import type { ThreadRecord } from '../repository/step-executions.js';
import type { WorkloadClasses } from '../repository/workload/classes.js';
import type { Alarm } from '../repository/workload/deadlines.js';
import type { AlertReport } from './alerts/alert-report.js';
import type { BatchService } from './batch-service.js';
import { type Changes, changesBetween, lastStarted } from './fingerprint.js';
import type { LifeCycle } from './life-cycle.js';
import type { SubJobReport } from './parallel/sub-job-reports.js';
import type { ShownReject } from './rejects/reject-desk.js';

interface RunReport {
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string | null;
  readonly startTime: string | null;
  readonly endTime: string | null;
  /** What failed it, with its causes. */
  readonly error: string | null;
}

interface ThreadReport extends RunReport {
  readonly metrics: Metrics;
  readonly balance: Balance;
  readonly progress: number | null;
}

export interface StepReport extends ThreadReport {
  readonly stepName: string;
  readonly stepExecutionId: number;
  readonly partitions: readonly (ThreadReport & { readonly partitionNumber: number })[];
}

export interface WorkloadReport {
  /** Null until it starts. */
  readonly classes: WorkloadClasses | null;
  readonly deadline: { readonly time: string; readonly projectedEnd: string | null; readonly alarm: Alarm } | null;
}

export interface ExecutionReport extends RunReport, WorkloadReport {
  readonly instanceId: number;
  readonly executionId: number;
  readonly jobName: string;
  readonly returnCode: number | null;
  readonly suspended: boolean;
  /** The server that took it. */
  readonly serverId: string | null;
  /** Why it, or a partition of it, still waits, and for whom. */
  readonly waiting: string | null;
  /** What an administrator ordered with this restart. */
  readonly override: Omit<Override, 'records'> | null;
  /** Since the execution that it resumes. */
  readonly changed: Changes;
  /** Oldest first, open or not. */
  readonly alerts: readonly AlertReport[];
  readonly parameters: Properties;
  readonly steps: readonly StepReport[];
}

/** An instance, shown by its newest execution. */
export interface JobReport extends ExecutionReport {
  /** What it was submitted as. A queued job can have no other name yet. */
  readonly jobXmlName: string | null;
  readonly restartable: boolean;
  /** A record is to blame for its failure, and a restart can reject it. */
  readonly hasFailedRecord: boolean;
  /** Compute Grid's id, state and return code for it. */
  readonly lifeCycle: LifeCycle;
  /** Set for a sub-job. */
  readonly topInstanceId: number | null;
  /** Oldest first, and as they are now. */
  readonly subJobs: readonly SubJobReport[];
  /** Newest first. */
  readonly earlierExecutions: readonly ExecutionReport[];
}

export interface JobSummary {
  readonly instanceId: number;
  readonly jobName: string;
  readonly jobXmlName: string | null;
  readonly application: string;
  readonly submitter: string;
  readonly batchStatus: BatchStatus;
  readonly exitStatus: string | null;
  readonly executions: number;
  /** Set for a sub-job. */
  readonly topInstanceId: number | null;
  readonly subJobCount: number;
  readonly createTime: string;
  readonly lastUpdatedTime: string;
}

export interface RejectReport extends Omit<ShownReject, 'raw' | 'stepExecutionId'> {
  readonly raw: string | null;
  /** Binary records are given in hexadecimal. */
  readonly rawEncoding: 'text' | 'hex';
}

function runReport({
  batchStatus,
  exitStatus,
  startTime,
  endTime,
  failure,
}: ExecutionRecord | ThreadRecord): RunReport {
  const times = { startTime: startTime?.toISOString() ?? null, endTime: endTime?.toISOString() ?? null };
  return { batchStatus, exitStatus, ...times, error: failure?.message ?? null };
}

function threadReport(thread: ThreadRecord): ThreadReport {
  return { ...runReport(thread), metrics: thread.metrics, balance: thread.balance, progress: thread.progress };
}

const withoutRecords = ({ records: _, ...override }: Override) => override;

async function executionReport(
  service: BatchService,
  execution: ExecutionRecord,
  earlier: readonly ExecutionRecord[],
): Promise<ExecutionReport> {
  const { instanceId, executionId, jobName, batchStatus, exitStatus } = execution;
  const steps = (await service.steps(executionId)).map((step) => ({
    stepName: step.stepName,
    stepExecutionId: step.stepExecutionId,
    ...threadReport(step),
    partitions: step.partitions.map((partition) => ({
      partitionNumber: partition.partitionNumber,
      ...threadReport(partition),
    })),
  }));
  return {
    instanceId,
    executionId,
    jobName,
    ...runReport(execution),
    returnCode: isRunning(batchStatus) ? null : returnCode(batchStatus, exitStatus),
    suspended: execution.request === 'suspend',
    serverId: execution.serverId,
    waiting: isRunning(batchStatus) ? await service.whyQueued(executionId) : null,
    ...(await service.workloadOf(execution)),
    override: execution.override && withoutRecords(execution.override),
    changed: changesBetween(lastStarted(earlier)?.fingerprint, execution.fingerprint),
    alerts: await service.alertsOf(execution),
    parameters: shownParameters(execution),
    steps,
  };
}

/** As of `executionId`, or of the newest execution. */
export async function jobReport(service: BatchService, instanceId: number, executionId = Infinity): Promise<JobReport> {
  const executions = (await service.executions(instanceId)).filter((execution) => execution.executionId <= executionId);
  const [newest = await service.newestExecution(instanceId), ...earlier] = executions;
  const earlierExecutions = await Promise.all(
    earlier.map((execution, index) => executionReport(service, execution, earlier.slice(index + 1))),
  );
  const { restartable, source, subJobCount } = await service.instance(instanceId);
  const lifeCycle = await service.lifeCycle(instanceId, newest.executionId);
  return {
    ...(await executionReport(service, newest, earlier)),
    jobXmlName: source.jobXmlName,
    restartable,
    hasFailedRecord: newest.batchStatus === 'FAILED' && (await service.hasFailedRecord(instanceId)),
    lifeCycle,
    topInstanceId: source.subJob?.topInstanceId ?? null,
    subJobs: subJobCount > 0 ? await service.subJobs(instanceId) : [],
    earlierExecutions,
  };
}

export function jobSummary(instance: InstanceRecord): JobSummary {
  const { instanceId, jobName, submitter, batchStatus, exitStatus } = instance;
  return {
    instanceId,
    jobName,
    jobXmlName: instance.source.jobXmlName,
    application: instance.source.appName,
    submitter,
    batchStatus,
    exitStatus,
    executions: instance.executionCount,
    topInstanceId: instance.source.subJob?.topInstanceId ?? null,
    subJobCount: instance.subJobCount,
    createTime: instance.createTime.toISOString(),
    lastUpdatedTime: instance.lastUpdatedTime.toISOString(),
  };
}

export function rejectReport({ raw, stepExecutionId: _, ...reject }: ShownReject): RejectReport {
  if (raw instanceof Uint8Array) return { ...reject, raw: Buffer.from(raw).toString('hex'), rawEncoding: 'hex' };
  return { ...reject, raw, rawEncoding: 'text' };
}
