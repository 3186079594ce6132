// Liberty's JSON. batchManager prints it as it comes, so the order of the fields is part of the format.
import { z } from 'zod';
import { BATCH_STATUSES, METRIC_NAMES } from '../../../job/status.js';
import { INSTANCE_STATES } from '../../../repository/columns.js';
import type { ExecutionRecord } from '../../../repository/executions.js';
import type { InstanceRecord } from '../../../repository/instances.js';
import {
  executionJson,
  instanceJson,
  shownParameters,
  stepJson,
  threadJson,
} from '../../../repository/liberty-json.js';
import type { StepRecord } from '../../../repository/step-executions.js';

const id = z.int().nonnegative();
const text = z.string();
const date = z.string().describe("yyyy/MM/dd HH:mm:ss.SSS Z in the server's zone, or empty.");
const batchStatus = z.enum(BATCH_STATUSES);
const metrics = z.record(z.enum(METRIC_NAMES), text);

export const linksShape = z.array(z.object({ rel: text, href: text })).meta({ id: 'LibertyLinks' });

export const rootShape = z.object({ _links: linksShape });

export const instanceShape = z
  .object({
    jobName: text,
    instanceId: id,
    appName: text,
    submitter: text,
    batchStatus,
    jobXMLName: text,
    instanceState: z.enum(INSTANCE_STATES),
    lastUpdatedTime: date,
    JESJobName: text.optional(),
    JESJobId: text.optional(),
    _links: linksShape,
  })
  .meta({ id: 'LibertyInstance' });

export const executionShape = z
  .object({
    jobName: text,
    executionId: id,
    instanceId: id,
    batchStatus,
    exitStatus: text,
    createTime: date,
    endTime: date,
    lastUpdatedTime: date,
    startTime: date,
    jobParameters: z.record(text, text),
    restUrl: text,
    serverId: text,
    logpath: text,
    stepExecutions: z.array(
      z.object({ stepExecutionId: id, stepName: text, batchStatus, exitStatus: text, stepExecution: text }),
    ),
    _links: linksShape,
  })
  .meta({ id: 'LibertyExecution' });

const thread = { batchStatus, startTime: date, endTime: date, exitStatus: text, metrics };

export const stepsShape = z
  .array(
    z.union([
      z.object({
        stepExecutionId: id,
        stepName: text,
        executionId: id,
        instanceId: id,
        ...thread,
        partitions: z.array(z.object({ partitionNumber: id, ...thread, restUrl: text, serverId: text })),
      }),
      z.object({ _links: linksShape }),
    ]),
  )
  .meta({ id: 'LibertySteps' });

export const purgeShape = z
  .object({
    instanceId: id,
    purgeStatus: z.enum(['COMPLETED', 'FAILED', 'STILL_ACTIVE']),
    message: text,
    redirectUrl: text,
  })
  .meta({ id: 'LibertyPurgeResult' });

/** With `newest`, as a GET of instances gives it. `base` is the caller's own root URL, here and below. */
export function instanceView(
  base: string,
  instance: InstanceRecord,
  newest?: ExecutionRecord,
): z.infer<typeof instanceShape> {
  const { instanceId, executionCount } = instance;
  const self = `${base}/jobinstances/${instanceId}`;
  const parameters = newest ? shownParameters(newest) : {};
  const executionLinks = Array.from({ length: newest ? executionCount : 0 }, (_, newer) => ({
    rel: 'job execution',
    href: `${self}/jobexecutions/${executionCount - 1 - newer}`,
  }));
  return {
    ...instanceJson(instance),
    JESJobName: parameters['com.ibm.ws.batch.submitter.jobName'],
    JESJobId: parameters['com.ibm.ws.batch.submitter.jobId'],
    _links: [{ rel: 'self', href: self }, { rel: 'job logs', href: `${self}/joblogs` }, ...executionLinks],
  };
}

export const stepSummary = ({ stepExecutionId, stepName, batchStatus, exitStatus }: StepRecord) => ({
  stepExecutionId,
  stepName,
  batchStatus,
  exitStatus: exitStatus ?? '',
});

/** Any server answers for any job, so every address is this server's. */
export function executionView(
  base: string,
  execution: ExecutionRecord,
  steps: readonly StepRecord[],
): z.infer<typeof executionShape> {
  const { executionId, instanceId } = execution;
  const self = `${base}/jobexecutions/${executionId}`;
  return {
    ...executionJson(execution),
    restUrl: `${base}/`,
    stepExecutions: steps.map((step) => ({
      ...stepSummary(step),
      stepExecution: `${self}/stepexecutions/${encodeURIComponent(step.stepName)}`,
    })),
    _links: [
      { rel: 'self', href: self },
      { rel: 'job instance', href: `${base}/jobinstances/${instanceId}` },
      { rel: 'step executions', href: `${self}/stepexecutions` },
      { rel: 'job logs', href: `${self}/joblogs` },
      { rel: 'stop url', href: `${self}?action=stop` },
    ],
  };
}

/** Liberty names a server only for a partition that was sent to another. */
function partitionView(partition: StepRecord['partitions'][number]) {
  const { metrics, ...run } = threadJson(partition);
  return { partitionNumber: partition.partitionNumber, ...run, restUrl: '', serverId: '', metrics };
}

export function stepsView(
  base: string,
  { executionId, instanceId }: ExecutionRecord,
  steps: readonly StepRecord[],
): z.infer<typeof stepsShape> {
  if (steps.length === 0) return [];
  const _links = [
    { rel: 'job execution', href: `${base}/jobexecutions/${executionId}` },
    { rel: 'job instance', href: `${base}/jobinstances/${instanceId}` },
  ];
  const views = steps.map((step) => ({
    ...stepJson(step, instanceId),
    partitions: step.partitions.map(partitionView),
  }));
  return [...views, { _links }];
}
