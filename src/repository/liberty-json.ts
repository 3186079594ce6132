// Liberty's JSON, which its REST API and its events share. The order of the fields is part of the format.
import type { Properties } from '../job/context.js';
import { METRIC_NAMES, type Metrics } from '../job/status.js';
import { hidePasswords } from '../messages/hide-passwords.js';
import type { ExecutionRecord } from './executions.js';
import { defaultModule, type InstanceRecord } from './instances.js';
import type { ThreadRecord } from './step-executions.js';

const pad = (value: number) => String(value).padStart(2, '0');

/** `2017/01/24 17:07:37.744 +0000` in this machine's zone, or empty. */
export function formatDate(time: Date | null): string {
  if (!time) return '';
  const east = -time.getTimezoneOffset();
  const local = new Date(time.getTime() + east * 60_000).toISOString();
  const zone = `${east < 0 ? '-' : '+'}${pad(Math.floor(Math.abs(east) / 60))}${pad(Math.abs(east) % 60)}`;
  return `${local.slice(0, 10).replaceAll('-', '/')} ${local.slice(11, 23)} ${zone}`;
}

export function shownParameters({ jobParameters }: ExecutionRecord): Properties {
  return Object.fromEntries(Object.entries(jobParameters).map(([name, value]) => [name, hidePasswords(value)]));
}

export function instanceJson(instance: InstanceRecord) {
  const { source, instanceState } = instance;
  const isQueued = instance.executionCount === 1 && instanceState.startsWith('JMS_');
  return {
    jobName: isQueued ? '' : instance.jobName,
    instanceId: instance.instanceId,
    appName: `${source.appName}#${source.moduleName ?? defaultModule(source.appName)}`,
    submitter: instance.submitter,
    batchStatus: instance.batchStatus,
    jobXMLName: source.jobXmlName ?? '',
    instanceState,
    lastUpdatedTime: formatDate(instance.lastUpdatedTime),
  };
}

export function executionJson(execution: ExecutionRecord) {
  return {
    jobName: execution.jobName,
    executionId: execution.executionId,
    instanceId: execution.instanceId,
    batchStatus: execution.batchStatus,
    exitStatus: execution.exitStatus ?? '',
    createTime: formatDate(execution.createTime),
    endTime: formatDate(execution.endTime),
    lastUpdatedTime: formatDate(execution.lastUpdatedTime),
    startTime: formatDate(execution.startTime),
    jobParameters: shownParameters(execution),
    restUrl: execution.restUrl ?? '',
    serverId: execution.serverId ?? '',
    logpath: execution.logPath ?? '',
  };
}

export function threadJson({ batchStatus, startTime, endTime, exitStatus, metrics }: ThreadRecord) {
  const counts = METRIC_NAMES.map((name) => [name, String(metrics[name])]);
  return {
    batchStatus,
    startTime: formatDate(startTime),
    endTime: formatDate(endTime),
    exitStatus: exitStatus ?? '',
    metrics: Object.fromEntries(counts) as Record<keyof Metrics, string>,
  };
}

export function stepJson(step: ThreadRecord, instanceId: number) {
  const { stepExecutionId, stepName, executionId } = step;
  return { stepExecutionId, stepName, executionId, instanceId, ...threadJson(step) };
}
