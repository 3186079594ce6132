import { message } from '../message.js';

export const servantMessages = {
  cannotLoad: message('ZBT7001E', (file: string, cause: string) => `${file} cannot be loaded: ${cause}`),
  notAnApplication: message(
    'ZBT7002E',
    (file: string, fault: string) =>
      `${file} is not an application's index: ${fault}. It should "export default defineApplication({ artifacts, errors, jobs })".`,
  ),
  notAJob: message(
    'ZBT7003E',
    (file: string) =>
      `The default export of ${file} is not a job. Export job('id')…, or, to run one of an application's jobs, give its name with --app.`,
  ),
  noSuchFolder: message('ZBT7004E', (folder: string) => `The application folder ${folder} does not exist.`),
  noWorkFolder: message(
    'ZBT7005E',
    (folder: string) =>
      `The job was first run from ${folder}, where its relative paths start, and that folder is gone.`,
  ),
  died: message(
    'ZBT7006E',
    (pid: number, how: string) =>
      `The servant (process ${pid}) ${how}. All that was committed is kept: restart the job.`,
  ),
  stalled: message(
    'ZBT7007E',
    (pid: number, seconds: number) =>
      `The servant (process ${pid}) made no progress for ${seconds} seconds and was killed. If one call can take that long, raise the step property jakarta.transaction.global.timeout.`,
  ),
  killed: message(
    'ZBT7008E',
    () => 'The job was killed before it reached a checkpoint. All that was committed is kept.',
  ),
  endNotRecorded: message(
    'ZBT7009E',
    (executionId: number, ending: string) =>
      `The end of job execution ${executionId} cannot be recorded, so it will show as FAILED and can be restarted. It ended ${ending}`,
  ),
  closed: message('ZBT7010E', () => 'This job operator has been closed.'),
  badDataSourceFile: message(
    'ZBT7011E',
    (file: string, cause: string) => `${file} must be a JSON object of data source names and their URLs: ${cause}`,
  ),
  dryRunWrite: message('ZBT7012I', (ref: string, item: string) => `${ref} would write ${item}`),
  dryRunBatchlet: message('ZBT7013I', (ref: string) => `The batchlet ${ref} is left out of a dry run.`),
  leaseNotRenewed: message('ZBT7014W', (cause: string) => `Leases cannot be renewed: ${cause}`),
  unusedParameter: message(
    'ZBT7020W',
    (name: string, meant: string) =>
      `The job does not use the parameter "${name}". Did you mean "${meant}", which is not set?`,
  ),
  notARestart: message(
    'ZBT7021W',
    (instanceId: number, status: string, written: number) =>
      `Instance ${instanceId} of this job had the same parameters, and is ${status} with ${written} record(s) written. This is a new instance, which starts from the first record. Only a restart of instance ${instanceId} goes on where that ended.`,
  ),
};
