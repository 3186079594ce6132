// The shapes of the answers. `satisfies` keeps them in step with the reports that they describe.

import { z } from 'zod';
import { BATCH_STATUSES, METRIC_NAMES } from '../../../job/status.js';
import { ROLES } from '../../../operator/access.js';
import { JOB_STATES, type JobState } from '../../../operator/life-cycle.js';
import type { JobReport, JobSummary } from '../../../operator/reports.js';
import { ALARMS } from '../../../repository/workload/deadlines.js';
import type { ApplicationSummary } from '../dependencies.js';
import { alertReply } from './alert-routes.js';
import { overrideFields } from './requests.js';

const count = z.int().nonnegative();
const time = z.iso.datetime();
const batchStatus = z.enum(BATCH_STATUSES);

export const errorReply = z.object({ error: z.object({ id: z.string(), message: z.string() }) }).meta({ id: 'Error' });

const jobXmlName = z.string().nullable().describe('What it was submitted as. A queued job can have no other name yet.');
const topInstanceId = count.nullable().describe('For a sub-job, its parallel job.');

const ids = { instanceId: count, executionId: count };

export const idsReply = z.object(ids).meta({ id: 'ExecutionIds' });
export const submittedReply = z.object({ ...ids, replayed: z.boolean() }).meta({ id: 'Submitted' });

const run = {
  batchStatus,
  exitStatus: z.string().nullable(),
  startTime: time.nullable(),
  endTime: time.nullable(),
  error: z.string().nullable().describe('What failed it, with its causes.'),
};

const thread = {
  ...run,
  metrics: z.record(z.enum(METRIC_NAMES), count),
  balance: z.object({ read: count, written: count, filtered: count, skipped: count }),
  progress: z.number().nullable().describe('The share of the input that is committed, where the reader can tell.'),
};

const step = z
  .object({
    stepName: z.string(),
    stepExecutionId: count,
    ...thread,
    partitions: z.array(z.object({ partitionNumber: count, ...thread })),
  })
  .meta({ id: 'StepReport' });

const hasChanged = z.boolean().nullable().describe('Null if that cannot be told.');

export const changesReply = z.object({ definition: hasChanged, code: hasChanged }).meta({ id: 'Changes' });

const execution = {
  ...ids,
  jobName: z.string(),
  ...run,
  returnCode: z.number().nullable(),
  suspended: z.boolean(),
  serverId: z.string().nullable().describe('The server that took it.'),
  waiting: z.string().nullable().describe('Why it, or a partition of it, still waits, and for whom.'),
  classes: z.object({ transactionClass: z.string(), serviceClass: z.string(), reportClass: z.string() }).nullable(),
  deadline: z.object({ time, projectedEnd: time.nullable(), alarm: z.enum(ALARMS) }).nullable(),
  override: z.object({ user: z.string(), ...overrideFields }).nullable(),
  changed: changesReply,
  alerts: z.array(alertReply).readonly().describe('Oldest first, open or not.'),
  parameters: z.record(z.string(), z.string()),
  steps: z.array(step),
};

export const lifeCycle = z
  .object({
    jobId: z.string(),
    state: z.enum(Object.keys(JOB_STATES) as JobState[]),
    stateCode: count,
    returnCode: z.number().nullable(),
  })
  .describe("Compute Grid's view of the job.");

const subJob = z
  .object({
    instanceId: count,
    stepName: z.string().describe("The top job's step."),
    number: count.describe('Its share of the work, from 1. A later sub-job with the same number has taken its place.'),
    batchStatus,
    lifeCycle,
    serverId: z.string().nullable(),
    balance: thread.balance.describe('Of all its steps and executions.'),
  })
  .meta({ id: 'SubJobReport' });

export const jobReply = z
  .object({
    ...execution,
    restartable: z.boolean(),
    hasFailedRecord: z.boolean().describe('A record is to blame for its failure, and a restart can reject it.'),
    jobXmlName,
    lifeCycle,
    topInstanceId,
    subJobs: z.array(subJob),
    earlierExecutions: z.array(z.object(execution)),
  })
  .meta({ id: 'JobReport' }) satisfies z.ZodType<JobReport>;

const summary = z
  .object({
    instanceId: count,
    jobName: z.string(),
    jobXmlName,
    application: z.string(),
    submitter: z.string(),
    batchStatus,
    exitStatus: z.string().nullable(),
    executions: count,
    topInstanceId,
    subJobCount: count,
    createTime: time,
    lastUpdatedTime: time,
  })
  .meta({ id: 'JobSummary' }) satisfies z.ZodType<JobSummary>;

export const jobsReply = z.object({ items: z.array(summary), total: count, offset: count, limit: count });

const application = z.object({ name: z.string(), jobs: z.array(z.string()) }) satisfies z.ZodType<ApplicationSummary>;

export const applicationsReply = z.object({ items: z.array(application) });

const auditEntry = z.object({
  time,
  user: z.string(),
  address: z.string().nullable(),
  action: z.string(),
  instanceId: count.nullable(),
  subject: z.string(),
  refusal: z.string().nullable().describe('Null if it was done, or else why not.'),
});

export const auditReply = z.object({ items: z.array(auditEntry), offset: count, limit: count });

export const callerReply = z.object({
  name: z.string(),
  groups: z.array(z.string()),
  roles: z.array(z.enum(ROLES)),
  serverId: z.string(),
});
