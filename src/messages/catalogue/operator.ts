import { message } from '../message.js';

export const operatorMessages = {
  noSuchInstance: message('CWWKY0151E', (id: number) => `No job instance found for instance id ${id}.`),
  noSuchExecution: message('ZBT6101E', (id: number) => `No job execution has id ${id}.`),
  noSuchJobName: message('ZBT6102E', (name: string) => `No job called "${name}" has been started.`),
  jobNotFound: message(
    'ZBT6103E',
    (name: string, application: string, suggestion: string) =>
      `There is no job file "${name}", and the application ${application} has no job of that name.${suggestion}`,
  ),
  unreadableJob: message('ZBT6104E', (file: string, cause: string) => `The job file ${file} cannot be read: ${cause}`),
  invalidJob: message('ZBT6105E', (name: string, faults: string) => `The job ${name} is not valid.\n${faults}`),
  notMostRecent: message(
    'ZBT6106E',
    (id: number, newest: number) => `Job execution ${id} is not the newest of its instance. That is ${newest}.`,
  ),
  alreadyComplete: message(
    'ZBT6107E',
    (id: number) =>
      `Job instance ${id} has completed, so there is nothing to restart. Run the job again for a new instance.`,
  ),
  cannotRestart: message(
    'ZBT6108E',
    (id: number, status: string) => `Job instance ${id} is ${status}. Only a STOPPED or FAILED one can be restarted.`,
  ),
  notRestartable: message(
    'ZBT6109E',
    (id: number) =>
      `Job instance ${id} cannot be restarted: its job says restartable="false", or it is xJCL that ended as execution failed or cancelled. Submit it again.`,
  ),
  noSuchJobId: message(
    'ZBT6130E',
    (jobId: string) =>
      `There is no job with the id "${jobId}". An id is a job's name and number, as in Payroll:000042.`,
  ),
  forciblyCancelled: message('ZBT6131E', () => 'The job was forcibly cancelled. All that was committed is kept.'),
  badSuspension: message(
    'ZBT6132E',
    (limit: number) =>
      `A job is suspended for a whole number of seconds up to ${limit}, or with 0 until it is resumed.`,
  ),
  restartedMeanwhile: message(
    'ZBT6110E',
    (id: number) => `Job instance ${id} has just been restarted or changed by someone else.`,
  ),
  notRunning: message(
    'ZBT6111E',
    (id: number, status: string, request: string) => `Job execution ${id} is ${status}, so it cannot ${request}.`,
  ),
  stillRunning: message(
    'ZBT6112E',
    (id: number, action: string) => `Job instance ${id} is running. Stop it before you ${action} it.`,
  ),
  otherJob: message(
    'ZBT6113E',
    (file: string, found: string, expected: string) =>
      `${file} now defines job "${found}", but the instance is of job "${expected}". Put the old id back to restart it.`,
  ),
  invalidParameter: message(
    'ZBT6114E',
    (name: string, fault: string) => `The job parameter "${name}" is refused: ${fault}.`,
  ),
  controllerDied: message(
    'ZBT6115E',
    (pid: number, host: string) =>
      `The controller of this execution (process ${pid} on ${host}) died. All that was committed is kept: restart the job.`,
  ),
  leaseExpired: message(
    'ZBT6116E',
    (pid: number, host: string) =>
      `The controller of this execution (process ${pid} on ${host}) stopped renewing its lease. All that was committed is kept: restart the job.`,
  ),
  definitionChanged: message(
    'ZBT6117W',
    (file: string) => `${file} has changed since the last execution. This one runs the new text.`,
  ),
};
