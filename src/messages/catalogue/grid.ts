import { message } from '../message.js';

/** Compute Grid's programming model. */
export const gridMessages = {
  notAStep: message(
    'ZBT3501E',
    (className: string) => `"${className}" cannot be a step: it has no processJobStep, run or process method.`,
  ),
  badStepCode: message(
    'ZBT3502E',
    (className: string, value: string) =>
      `processJobStep of "${className}" returned ${value}. Return one of BatchConstants, such as STEP_CONTINUE.`,
  ),
  badReturnCode: message(
    'ZBT3503E',
    (method: string, value: string) => `${method} returned ${value}, but a return code is a whole number.`,
  ),
  noSuchStream: message(
    'ZBT3504E',
    (step: string, name: string, suggestion: string) =>
      `Step "${step}" has no <bds> with the logical name "${name}".${suggestion}`,
  ),
  notInXjcl: message('ZBT3505E', () => 'Only the classes of an xJCL step have a job step context.'),
  bypassed: message('ZBT3506I', (step: string) => `Step ${step} is bypassed: its guard does not hold.`),
  returnCodes: message(
    'ZBT3507I',
    (step: string, code: number, jobCode: number) =>
      `Step ${step} has return code ${code}. The job's return code is now ${jobCode}.`,
  ),
  returnCodeDropped: message(
    'ZBT3508W',
    (step: string, code: number) =>
      `Step ${step} has no <results-ref>, so its return code ${code} does not reach the job's.`,
  ),
  executionFailed: message(
    'ZBT3509E',
    (step: string, code: number) =>
      `Step ${step} returned STEP_COMPLETE_EXECUTION_FAILED, with return code ${code}. The job cannot be restarted.`,
  ),
  askedForRestart: message(
    'ZBT3510E',
    (step: string) => `Step ${step} took a checkpoint and asked for the job to end there. A restart goes on from it.`,
  ),
  failedInSetup: message(
    'ZBT3511W',
    () => 'The job failed before it had processed anything, so it cannot be restarted. Mend it and submit it again.',
  ),
  streamSummary: message(
    'ZBT3512I',
    (name: string, records: number, perSecond: number, skips: number) =>
      `Stream ${name}: ${records} records, ${perSecond} a second, ${skips} skipped.`,
  ),
  stepSummary: message(
    'ZBT3513I',
    (step: string, retries: number, elapsed: string) => `Step ${step}: ${retries} retries, elapsed time ${elapsed}.`,
  ),
  skipLimit: message(
    'ZBT3514W',
    (name: string, limit: number) => `Stream ${name} has reached its limit of ${limit} skipped records.`,
  ),
  streamsChanged: message(
    'ZBT3515E',
    (step: string, name: string) =>
      `The checkpoint of step "${step}" has no position for the stream "${name}". ` +
      'Restart with the streams that the step had.',
  ),
  badToken: message(
    'ZBT3516E',
    (name: string, value: string) =>
      `externalizeCheckpointInformation of the stream "${name}" returned ${value}, but must return a string.`,
  ),
  badJdbcUrl: message(
    'ZBT3517E',
    (url: string) =>
      `jdbc_url is "${url}", but must start with jdbc:db2:, jdbc:postgresql:// or jdbc:sqlite:. ` +
      'For a configured data source, use ds_jndi_name.',
  ),
  wrongStream: message(
    'ZBT3518E',
    (name: string, method: string) => `The stream "${name}" has no ${method} method. Check its <impl-class>.`,
  ),
  thresholdExceeded: message(
    'ZBT3519W',
    (errors: number, records: number) => `The threshold is exceeded: ${errors} of ${records} records are in error.`,
  ),
  endedEarly: message(
    'ZBT3520W',
    (path: string) => `fetchRecord returned null before the end of ${path}. The rest of the file is not read.`,
  ),
  partialRecord: message(
    'ZBT3521E',
    (path: string, wanted: number, left: number) =>
      `${path} ends ${left} bytes into a read of ${wanted}. Check that the file is complete.`,
  ),
  tokenStandsStill: message(
    'ZBT3522E',
    (name: string, token: string) =>
      `getRestartTokens of the stream "${name}" returned "${token}" for two rows, so a restart would lose or repeat one. ` +
      'It must name the last row fetched by a unique key, and getRestartQuery must select the rows after that one.',
  ),
  noRecordForRow: message(
    'ZBT3524E',
    (name: string) =>
      `fetchRecord of the stream "${name}" returned nothing for a row. Filter rows in the query or the step.`,
  ),
  unsetPlaceholder: message(
    'ZBT3523E',
    (name: string, position: number) => `writeRecord of the stream "${name}" set no value for placeholder ${position}.`,
  ),
};
