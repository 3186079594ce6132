import { message } from '../message.js';

const by = (user: string, reason: string) => `${user}, because: ${reason}`;

export const overrideMessages = {
  recordRejected: message('ZBT3100W', (user: string, reason: string) => `Rejected at a restart by ${by(user, reason)}`),
  notFailedAgain: message(
    'ZBT3101W',
    (step: string) => `The record that failed step ${step} did not fail again, so it was processed and not rejected.`,
  ),
  bypassed: message(
    'ZBT3102W',
    (step: string, user: string, reason: string) =>
      `Step ${step} does not run, and what it has committed stays. It is bypassed by ${by(user, reason)}`,
  ),
  rerun: message(
    'ZBT3103W',
    (step: string, user: string, reason: string) =>
      `Step ${step} starts from its beginning, and what it has committed is not undone. It is rerun by ${by(user, reason)}`,
  ),
  noSuchStep: message(
    'ZBT3104E',
    (job: string, step: string, hint: string) => `Job ${job} has no step "${step}".${hint}`,
  ),
  needsExitStatus: message(
    'ZBT3105E',
    (step: string, exitStatus: string, patterns: readonly string[]) =>
      `No transition of step ${step} matches the exit status ${exitStatus}, so the job would end there. ` +
      `Give the bypass an exit status that matches one of: ${patterns.join(', ')}.`,
  ),
  parallelRerun: message(
    'ZBT3106E',
    (step: string) => `Step ${step} runs sub-jobs, which cannot be rerun. Submit the job anew.`,
  ),
  notRepaired: message(
    'ZBT3107W',
    (step: string, cause: string) =>
      `The counts and rejects shown for step ${step} may lack its last commits. ${cause}`,
  ),
  outputUnfinished: message(
    'ZBT3108W',
    (step: string) =>
      `Step ${step} had begun, and the bypass does not finish its files and queues. A file gets no trailer, keeps a ` +
      'name that ends in .partial or its note .appending, and after a crash can end in records that did not commit. ' +
      "The last chunk's messages can be unsent, or still be on their queue.",
  ),
  oneOverride: message(
    'ZBT6200E',
    () => 'A restart takes one override: reject the failed record, bypass a step, or rerun from a step.',
  ),
  exitStatusNeedsBypass: message('ZBT6201E', () => 'An exit status can be given only for a step that is bypassed.'),
  noFailedRecord: message(
    'ZBT6202E',
    (executionId: number) =>
      `No record is to blame for the end of execution ${executionId}, so none can be rejected. ` +
      'Mend the cause that its log names, and restart it without an override.',
  ),
  hasNotRun: message(
    'ZBT6203E',
    (step: string, instanceId: number, hint: string) =>
      `No step "${step}" has run in job instance ${instanceId}, so none can be rerun.${hint}`,
  ),
  badText: message('ZBT6204E', (what: string, longest: number) => `${what} must have 1 to ${longest} characters.`),
  hasChanged: message(
    'ZBT6205W',
    (what: string, executionId: number) =>
      `The ${what} has changed since execution ${executionId}, which did the work that this one resumes.`,
  ),
};
