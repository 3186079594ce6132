import { message } from '../message.js';

export const lrcmdMessages = {
  done: message('ZBT8511I', (jobId: string, what: string) => `Job [${jobId}] ${what}.`),
  status: message(
    'ZBT8512I',
    (jobId: string, state: string, code: number) => `Job [${jobId}] is in state ${state} (${code}).`,
  ),
  returnCode: message('ZBT8513I', (jobId: string, code: number) => `Job [${jobId}] has return code ${code}.`),
  noJobs: message('ZBT8514I', () => 'There are no jobs to show.'),
  saved: message('ZBT8515I', (name: string, what: string) => `Saved job [${name}] is ${what}.`),
  standsFor: message(
    'ZBT8516I',
    (name: string, job: string, application: string) =>
      `Saved job [${name}] stands for the job ${job} of application ${application}.`,
  ),
  request: message('ZBT8517I', (name: string, what: string) => `Request [${name}] ${what}.`),
  noRequests: message('ZBT8518I', () => 'There are no recurring requests to show.'),
  unknown: message(
    'ZBT8520E',
    (given: string, hint: string) => `lrcmd has no ${given}.${hint} "lrcmd -cmd=help" lists what it has.`,
  ),
  notTaken: message('ZBT8521E', (command: string, option: string) => `-cmd=${command} does not take ${option}.`),
  needs: message('ZBT8522E', (what: string, needed: string) => `${what} needs ${needed}.`),
  twice: message('ZBT8523E', (name: string) => `${name} is given twice.`),
  excludes: message('ZBT8524E', (one: string, other: string) => `${one} and ${other} exclude each other.`),
  badValue: message('ZBT8525E', (option: string, expected: string) => `${option} is wrong: it must be ${expected}.`),
  noReturnCode: message(
    'ZBT8526E',
    (jobId: string, state: string) => `Job [${jobId}] has no return code yet: it is in state ${state}.`,
  ),
  submitUnknown: message(
    'ZBT8528E',
    (cause: string) => `${cause} The job may have started. Ask "lrcmd -cmd=status" before you submit it again.`,
  ),
  strayArgument: message(
    'ZBT8527E',
    (position: number) =>
      `Argument ${position} is neither -option=value nor name=value. Quote a value that has blanks.`,
  ),
};

/** The server's side. */
export const gridRequestMessages = {
  refused: message('ZBT8601E', (cause: string) => `The request started nothing. ${cause}`),
  otherRequest: message(
    'ZBT8602E',
    (requestId: string) => `The request id ${requestId} has been used for a different request. Use a new one.`,
  ),
  withdrawn: message('ZBT8603I', () => 'It was cancelled before it arrived.'),
  otherSubmitter: message(
    'ZBT8604E',
    (claimed: string, actual: string) =>
      `The request is meant to run as ${claimed}, but whatever comes this way runs as ${actual}. Use that user's own queues or sign-in.`,
  ),
  notJson: message('ZBT8605E', () => 'The message is not a JSON object.'),
  tooLong: message('ZBT8606E', (limit: number) => `The message is longer than ${limit} bytes.`),
  listening: message(
    'ZBT8607I',
    (input: string, output: string, submitter: string) =>
      `WSGrid requests on queue ${input} run as ${submitter}, and are answered on queue ${output}.`,
  ),
  notAnswered: message(
    'ZBT8608W',
    (queue: string, cause: string) => `A WSGrid request on queue ${queue} could not be answered: ${cause}`,
  ),
  failed: message('ZBT8609E', () => 'The server could not act on the request, and its log says why. Send it again.'),
  tooManyWaits: message('ZBT8610E', (limit: number) => `${limit} requests are waiting already. Send it again later.`),
  cancelledUnwatched: message(
    'ZBT8611W',
    (executionId: number, seconds: number) =>
      `Job execution ${executionId} is cancelled, because its WSGrid has been silent for ${seconds} seconds.`,
  ),
  purged: message(
    'ZBT8612E',
    (instanceId: number) => `The request started job instance ${instanceId}, which has been purged since.`,
  ),
  notMq: message(
    'ZBT8620E',
    () => '<batchWSGrid> needs a connection factory and two queues that each have <properties.wmqJms>.',
  ),
  sharedQueue: message(
    'ZBT8621E',
    (queue: string) =>
      `The queue ${queue} is in use already. A queue decides whose jobs are submitted and who reads their logs, so each <batchWSGrid> needs two of its own.`,
  ),
  mayNotSubmit: message(
    'ZBT8622W',
    (user: string) =>
      `The submitter ${user} has neither batchSubmitter nor batchAdmin, so no request will start a job.`,
  ),
};

export const wsgridMessages = {
  started: message('ZBT8701I', (jobId: string, how: string) => `Job [${jobId}] is ${how}.`),
  reattached: message(
    'ZBT8702W',
    (jobId: string) => `Job [${jobId}] was started by an earlier run. WSGrid follows it, and starts no other.`,
  ),
  ended: message(
    'ZBT8703I',
    (jobId: string, state: string, code: number) => `Job [${jobId}] is in state ${state}, with return code ${code}.`,
  ),
  waiting: message('ZBT8704I', (jobId: string, why: string) => `Job [${jobId}] has not started. ${why}`),
  cancelling: message('ZBT8705W', (signal: string) => `WSGrid got ${signal}, and cancels the job.`),
  retrying: message('ZBT8706W', (cause: string) => `${cause} WSGrid goes on trying.`),
  reconnected: message('ZBT8707I', () => 'WSGrid is in touch with the server again.'),
  restartWritten: message('ZBT8708I', (file: string) => `The next run with ${file} restarts the job.`),
  ignored: message('ZBT8709W', (name: string, why: string) => `${name} has no effect: ${why}.`),
  codeTooLarge: message(
    'ZBT8710W',
    (code: number, exit: number) => `The return code ${code} cannot be an exit status, so WSGrid exits with ${exit}.`,
  ),
  quotesKept: message(
    'ZBT8712W',
    (name: string, file: string) =>
      `The quotes of ${name} in ${file} are part of its value, as in any properties file.`,
  ),
  trace: message('ZBT8711I', (text: string) => text),
  usage: message(
    'ZBT8720E',
    (fault: string) => `${fault} Usage: WSGrid [CONTROL_FILE] JOB_FILE [RESTART_FILE] [name=value]...`,
  ),
  unknownProperty: message(
    'ZBT8721E',
    (file: string, name: string, hint: string) => `${file}: WSGrid has no property "${name}".${hint}`,
  ),
  repeatedProperty: message(
    'ZBT8722E',
    (file: string, name: string) => `${file}: "${name}" is set twice, to different values. Remove one.`,
  ),
  noJob: message(
    'ZBT8723E',
    () =>
      'No job is given. Name a job file, or set repository-job, deployed-job, restart-job, attach-job, or the class of a step.',
  ),
  badRestartFile: message(
    'ZBT8724E',
    (file: string) =>
      `${file} is not a restart file, or is damaged. To go on could run a job twice. Ask "lrcmd -cmd=status" about the last job, and then empty the file.`,
  ),
  restartNotWritten: message(
    'ZBT8725E',
    (file: string, cause: string) => `The restart file ${file} cannot be written: ${cause}`,
  ),
  otherJob: message(
    'ZBT8726E',
    (file: string, job: string) =>
      `${file} holds ${job}, which is unfinished, and whose definition or values differ from this run's. Finish it by running WSGrid as it was run then, or empty the file to give it up.`,
  ),
  noAnswer: message('ZBT8727E', (queue: string, seconds: number) => `No answer came on ${queue} for ${seconds} s.`),
  badReply: message('ZBT8728E', () => "The answer is not one of WSGrid's. Check the queues, or the host and port."),
  outcomeUnknown: message(
    'ZBT8729E',
    (cause: string, requestId: string) =>
      `${cause} The job may have started. Run WSGrid again with the same restart file, or with request-id=${requestId}: that starts it only if it has not.`,
  ),
  lostTouch: message(
    'ZBT8730E',
    (cause: string, jobId: string) =>
      `${cause} Job [${jobId}] may still be running. Run WSGrid again with the same restart file, or with attach-job=${jobId}.`,
  ),
  interrupted: message('ZBT8731E', () => 'WSGrid was told a second time to end.'),
  tooLarge: message('ZBT8732E', (file: string, limit: number) => `${file} is larger than ${limit} bytes.`),
  notRestarted: message(
    'ZBT8733E',
    (cause: string, file: string) =>
      `${cause} If that job has ended or is given up, empty ${file}: the next run then submits a new one, which does all the work from its start.`,
  ),
  badPassword: message(
    'ZBT8735E',
    (file: string, name: string, encoding: string) =>
      `${file}: the ${encoding} value of "${name}" cannot be decoded. Give it as {xor}, or in the clear.`,
  ),
  emptyJobFile: message(
    'ZBT8734E',
    (file: string) =>
      `The job file ${file} is empty. If it is the restart file, it holds no job to restart, and is kept only as the third file or as restart-file.`,
  ),
};
