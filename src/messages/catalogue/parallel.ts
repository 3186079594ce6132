import { message } from '../message.js';

/** The Parallel Job Manager. */
export const parallelMessages = {
  needsProperty: message(
    'ZBT3801E',
    (property: string) => `A parallel job needs the property "${property}", with a value.`,
  ),
  nested: message('ZBT3802E', () => 'A sub-job cannot be a parallel job itself. Keep one <run>, or one manager step.'),
  subJobName: message(
    'ZBT3803E',
    (name: string) => `A sub-job is named after its top job, so it must have name="\${jobname}", and not "${name}".`,
  ),
  notXjcl: message('ZBT3804E', (name: string) => `The sub-job "${name}" is not xJCL.`),
  noParameterizer: message(
    'ZBT3805E',
    (spi: string) => `The application has no Parameterizer. Name its class as ${spi} in xd.spi.properties.`,
  ),
  badParameters: message('ZBT3806E', (fault: string) => `What parameterize returned cannot be used: ${fault}.`),
  badInstructions: message('ZBT3807E', (fault: string) => `What rollBack returned cannot be used: ${fault}.`),
  noContext: message('ZBT3808E', (context: string, who: string) => `Only ${who} have a ${context}.`),
  begun: message(
    'ZBT3809I',
    (txId: string, count: number, due: number) =>
      `Logical transaction ${txId} has begun. ${due} of its ${count} sub-jobs are to run.`,
  ),
  launched: message(
    'ZBT3810I',
    (number: number, jobId: string, how: 'submitted' | 'restarted') => `Sub-job ${number} is ${how} as ${jobId}.`,
  ),
  ended: message(
    'ZBT3811I',
    (jobId: string, state: string, code: number) =>
      `Sub-job ${jobId} is over, in state ${state} and with return code ${code}.`,
  ),
  subJobFailed: message(
    'ZBT3812E',
    (jobId: string, state: string, cause: string | null) =>
      `Sub-job ${jobId} is in state ${state}${cause === null ? ': it was stopped or cancelled.' : `: ${cause}`}`,
  ),
  committed: message('ZBT3813I', (txId: string) => `Logical transaction ${txId} is committed.`),
  rolledBack: message('ZBT3814W', (txId: string) => `Logical transaction ${txId} is rolled back.`),
  inDoubt: message(
    'ZBT3815W',
    (txId: string) =>
      `An earlier execution left logical transaction ${txId} in doubt. Its sub-jobs are cancelled, and it is rolled back.`,
  ),
  afresh: message(
    'ZBT3816W',
    (jobIds: readonly string[]) => `As rollBack asked, a restart does the work of ${jobIds.join(', ')} from its start.`,
  ),
  notLaunched: message('ZBT3817E', (number: number, cause: string) => `Sub-job ${number} cannot start: ${cause}`),
  formChanged: message(
    'ZBT3818E',
    (step: string, isParallel: boolean) =>
      `Step "${step}" began ${isParallel ? 'in this job, and would now run in sub-jobs' : 'with sub-jobs, and would now run without them'}, which would do its work again. Restart with <run> as it was.`,
  ),
  onlyTopJob: message(
    'ZBT3819E',
    (instanceId: number, action: string, topInstanceId: number) =>
      `Job instance ${instanceId} is a sub-job. To ${action} it, ${action} its top job, instance ${topInstanceId}.`,
  ),
  subJobsRun: message(
    'ZBT3820E',
    (instanceId: number, action: string) =>
      `Job instance ${instanceId} still has sub-jobs that run. Cancel it, and then ${action} it.`,
  ),
  held: message('ZBT3821I', () => 'It is held until it is resumed.'),
  badSpiFile: message('ZBT3822E', (file: string, fault: string) => `${file} cannot be used: ${fault}`),
  noDryRun: message(
    'ZBT3824E',
    () =>
      'A parallel job cannot have a dry run: its sub-jobs would wait for the one transaction that is never committed. Try it on a copy of the data, or take out <run> and give the values of one sub-job with -p.',
  ),
  notServed: message('ZBT3823E', (cause: string) => `The controller could not reach the sub-jobs: ${cause}`),
};
