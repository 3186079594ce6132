// What the standard allows, and is still likely to be a slip by whoever started the job.

import { isDeepStrictEqual } from 'node:util';
import { formatDiagnostic } from '../job/diagnostic.js';
import type { Job } from '../job/model.js';
import { overrideMessages } from '../messages/catalogue/overrides.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { formatMessage, type Message } from '../messages/message.js';
import { nearName } from '../messages/near-name.js';
import { changesBetween, lastStarted } from '../operator/fingerprint.js';
import type { LoadedJob } from '../operator/launcher.js';
import { type ExecutionRecord, executionsOfInstance } from '../repository/executions.js';
import type { InstanceRecord } from '../repository/instances.js';
import type { Tables } from '../repository/schema.js';
import { searchInstances } from '../repository/search-instances.js';
import { stepsOfExecution } from '../repository/step-executions.js';

/** The lines that follow the banner of a job log. */
export async function startWarnings(
  tables: Tables,
  instance: InstanceRecord,
  execution: ExecutionRecord,
  job: LoadedJob,
): Promise<string[]> {
  const slips = [
    ...misspeltParameters(job.model, Object.keys(execution.jobParameters)),
    ...(execution.executionNumber === 0
      ? await runInPlaceOfRestart(tables, instance, execution)
      : await changesSince(tables, execution, job)),
  ];
  return [...job.warnings.map((warning) => formatDiagnostic(warning)), ...slips.map((slip) => formatMessage(slip))];
}

/** Unused parameters are common, for selectors and schedulers. One that is near an unset name leaves that at its default. */
function misspeltParameters(model: Job, given: readonly string[]): Message[] {
  const expressions = JSON.stringify(model).matchAll(/#\{jobParameters\['([^']*)'\]\}/g);
  const used = new Set(Array.from(expressions, ([, name = '']) => name));
  const unset = [...used].filter((name) => !given.includes(name));
  return given.flatMap((name) => {
    const meant = used.has(name) ? undefined : nearName(name, unset);
    return meant === undefined ? [] : servantMessages.unusedParameter(name, meant);
  });
}

/** The loader has already told of a changed job file. */
async function changesSince(tables: Tables, execution: ExecutionRecord, { source }: LoadedJob): Promise<Message[]> {
  const executions = await executionsOfInstance(tables, execution.instanceId);
  const before = lastStarted(executions.filter(({ executionId }) => executionId < execution.executionId));
  if (!before) return [];
  const { definition, code } = changesBetween(before.fingerprint, execution.fingerprint);
  const changed = [definition && source.jobXml === null ? "job's definition" : [], code ? "application's code" : []];
  return changed.flat().map((what) => overrideMessages.hasChanged(what, before.executionId));
}

async function runInPlaceOfRestart(
  tables: Tables,
  { instanceId, jobName, submitter, source }: InstanceRecord,
  { jobParameters }: ExecutionRecord,
): Promise<Message[]> {
  const before = { jobName, idRange: { to: instanceId - 1 } };
  const [previous] = await searchInstances(tables, before, { offset: 0, limit: 1 });
  if (!previous?.restartable || !['FAILED', 'STOPPED'].includes(previous.batchStatus)) return [];
  if (previous.submitter !== submitter || previous.source.appName !== source.appName) return [];

  const executions = await executionsOfInstance(tables, previous.instanceId);
  if (!executions.some((earlier) => isDeepStrictEqual(earlier.jobParameters, jobParameters))) return [];
  let written = 0;
  for (const { executionId } of executions) {
    for (const { balance } of await stepsOfExecution(tables, executionId)) written += balance.written;
  }
  return written > 0 ? [servantMessages.notARestart(previous.instanceId, previous.batchStatus, written)] : [];
}
