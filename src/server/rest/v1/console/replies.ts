// The shapes of the console's answers. `satisfies` keeps them in step with the reports that they describe.
import { z } from 'zod';
import type * as reports from '../../../../operator/console/reports.js';
import { LEVELS } from '../../../console/log-pages.js';
import { jobReply, jobsReply } from '../replies.js';

const count = z.int().nonnegative();
const time = z.iso.datetime();
const { batchStatus, serverId, suspended, waiting, deadline, steps } = jobReply.shape;

const listedJob = jobsReply.shape.items.element
  .extend({
    executionId: count.describe('The newest, which the next four are of.'),
    serverId,
    startTime: time.nullable(),
    endTime: time.nullable(),
    error: z.string().nullable().describe('The first line of what failed it.'),
  })
  .meta({ id: 'ListedJob' }) satisfies z.ZodType<reports.ListedJob>;

export const listedJobsReply = jobsReply.extend({ items: z.array(listedJob) });

const stepProgress = z.object({
  stepName: z.string(),
  startTime: time,
  fraction: z.number().nullable().describe('The share of its whole input that is committed.'),
  records: count.describe('Read and committed in this execution.'),
});

const activeJob = listedJob
  .extend({
    suspended,
    waiting,
    deadline,
    steps: z.array(stepProgress).describe('Those that run now.'),
    recordsPerSecond: z.number().nullable().describe('Of those steps, since each began.'),
    projectedEnd: time.nullable(),
  })
  .meta({ id: 'ActiveJob' }) satisfies z.ZodType<reports.ActiveJob>;

export const activityReply = z
  .object({ job: listedJob, active: activeJob.nullable(), mayControl: z.boolean(), rejects: count })
  .meta({ id: 'JobActivity' }) satisfies z.ZodType<reports.JobActivity>;

export const overviewReply = z
  .object({
    now: time,
    from: time,
    counts: z.record(z.enum(['running', 'queued', 'late', 'failed', 'stopped', 'completed']), count),
    running: z.array(activeJob),
    queued: z.array(activeJob),
    late: z.array(activeJob).describe('Running or queued, and past their deadline or projected to miss it.'),
    failed: z.array(listedJob.extend({ restartable: z.boolean() })).describe('And not restarted or abandoned since.'),
  })
  .meta({ id: 'Overview' }) satisfies z.ZodType<reports.Overview>;

const run = z.object({
  instanceId: count,
  executionId: count,
  jobName: z.string(),
  batchStatus,
  startTime: time,
  endTime: time.nullable(),
});

export const timelineReply = z
  .object({
    now: time,
    from: time,
    lanes: z.array(z.object({ serverId: z.string(), name: z.string(), runs: z.array(run) })),
    omitted: count.describe('Runs past the limit. The oldest that completed are left out first.'),
  })
  .meta({ id: 'Timeline' }) satisfies z.ZodType<reports.Timeline>;

const transition = z.object({
  kind: z.enum(['next', 'end', 'fail', 'stop']),
  on: z.string().nullable().describe('Null for the way that is taken when no pattern matches.'),
  to: z.string().nullable().describe('For "stop", where a restart begins.'),
  exitStatus: z.string().nullable(),
});

const flowNode: z.ZodType<reports.FlowNode> = z
  .object({
    id: z.string(),
    kind: z.enum(['step', 'decision', 'flow', 'split']),
    artifacts: z.array(z.string()),
    isPartitioned: z.boolean(),
    transitions: z.array(transition),
    children: z.array(z.lazy(() => flowNode)).describe("A flow's elements, or a split's flows."),
  })
  .meta({ id: 'FlowNode' });

const parameter = z.object({
  name: z.string(),
  default: z.string().nullable().describe('As it is written. Null if there is none, or if it is secret.'),
  required: z.boolean().describe('It is used somewhere with no default.'),
  secret: z.boolean(),
});

export const definitionReply = z
  .object({
    jobName: z.string(),
    application: z.string(),
    language: z.enum(['jsl', 'xjcl', 'code']),
    text: z.string().nullable().describe('Without comments, and with passwords masked. Null for a job in code.'),
    flow: z.array(flowNode).describe('The first is where the job starts.'),
    parameters: z.array(parameter),
    unavailable: z.string().nullable().describe('Why the rest is empty or partial.'),
  })
  .meta({ id: 'JobDefinition' }) satisfies z.ZodType<reports.JobDefinition>;

const pastRun = z.object({
  instanceId: count,
  batchStatus,
  executions: count,
  startTime: time,
  durationMs: count.describe('Of all its executions, without the time between them.'),
  balance: steps.element.shape.balance,
});

export const historyReply = z
  .object({ items: z.array(pastRun), medianMs: count.nullable().describe('Of the earlier ones that completed.') })
  .meta({ id: 'RunHistory' }) satisfies z.ZodType<reports.RunHistory>;

const logEntry = z.object({
  cursor: z.string(),
  time,
  level: z.enum(LEVELS),
  logger: z.string().nullable().describe("Null for the runtime's own."),
  thread: z.string().nullable().describe('A step and its partition, or a split and its flow.'),
  text: z.string(),
  omitted: count.describe('The characters of an overlong text that are left out.'),
});

export const logPageReply = z
  .object({
    items: z.array(logEntry).describe('Oldest first.'),
    older: z.string().nullable().describe('Give it as "before". Null at the start of the log.'),
    newer: z.string().describe('Give it as "after", now or later.'),
    hasNewer: z.boolean(),
    ended: z.boolean().describe('Nothing more will be written.'),
  })
  .meta({ id: 'LogPage' }) satisfies z.ZodType<reports.LogPage>;

const values = z.array(z.string());

export const facetsReply = z
  .object({ jobNames: values, applications: values, submitters: values })
  .meta({ id: 'JobFacets' }) satisfies z.ZodType<reports.JobFacets>;
