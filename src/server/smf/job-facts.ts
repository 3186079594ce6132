import { metricsOf, noCounts, sumCounts } from '../../engine/checkpoint.js';
import { returnCode } from '../../job/status.js';
import { findExecution } from '../../repository/executions.js';
import { findInstance } from '../../repository/instances.js';
import { shownParameters } from '../../repository/liberty-json.js';
import { DEFAULT_CLASS } from '../../repository/scheduler/job-classes.js';
import { findTerms } from '../../repository/scheduler/job-terms.js';
import type { Tables } from '../../repository/schema.js';
import { stepsOfExecution } from '../../repository/step-executions.js';
import { classesNamed, findClasses } from '../../repository/workload/classes.js';
import { cpuMicrosOfExecution } from '../../repository/workload/smf-due.js';
import type { JobFacts } from '../../zos/smf/job-data.js';

const LIBERTY_ACCOUNTING = 'com.ibm.ws.batch.accountingString';

/** As they stand now. Undefined if the job has been purged. */
export async function jobFactsOf(tables: Tables, executionId: number): Promise<JobFacts | undefined> {
  const execution = await findExecution(tables, executionId);
  if (!execution) return undefined;
  const { instanceId, executionNumber, jobName, batchStatus, exitStatus, createTime, startTime, endTime } = execution;
  const terms = await findTerms(tables, executionId);
  const steps = await stepsOfExecution(tables, executionId);
  const cpuMicros = await cpuMicrosOfExecution(tables, execution);
  const classes = (await findClasses(tables, executionId)) ?? classesNamed('');
  // Last, so that a purge in the meantime cannot give half the facts.
  const instance = await findInstance(tables, instanceId);
  if (!instance) return undefined;
  return {
    ...{ instanceId, executionId, executionNumber, jobName, batchStatus, cpuMicros },
    ...classes,
    instanceUuid: instance.uuid,
    exitStatus: exitStatus ?? '',
    returnCode: returnCode(batchStatus, exitStatus),
    createTime: createTime.getTime(),
    startTime: (startTime ?? createTime).getTime(),
    endTime: (endTime ?? new Date()).getTime(),
    // Node cannot run on a zIIP.
    generalCpuMicros: cpuMicros,
    metrics: metricsOf(sumCounts(steps.map(({ metrics }) => ({ ...noCounts(), ...metrics })))),
    jobXmlName: instance.source.jobXmlName ?? '',
    application: instance.source.appName,
    submitter: instance.submitter,
    accounting: terms?.accounting || (shownParameters(execution)[LIBERTY_ACCOUNTING] ?? ''),
    jobClass: terms?.jobClass ?? DEFAULT_CLASS,
    serverId: execution.serverId ?? '',
    isRestartable: instance.restartable,
  };
}
