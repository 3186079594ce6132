import { message } from '../message.js';

type Job = { readonly jobName: string; readonly instanceId: number };
type Ended = Job & { readonly batchStatus: string; readonly exitStatus: string };

const named = ({ jobName, instanceId }: Job) => `${jobName} with instance ID ${instanceId}`;
const statuses = (job: Ended) => `Batch status: ${job.batchStatus}. Exit status: ${job.exitStatus}`;

/** Scripts parse these lines, so they are Liberty's to the letter. */
export const batchManagerLines = {
  submitted: message('CWWKY0101I', (job: Job) => `Job ${named(job)} has been submitted.`),
  restarted: message('CWWKY0102I', (job: Job) => `A restart request has been submitted for job ${named(job)}.`),
  stopped: message('CWWKY0103I', (job: Ended) => `Job ${named(job)} has stopped. ${statuses(job)}`),
  stopRequested: message('CWWKY0104I', (job: Job) => `A stop request has been submitted for job ${named(job)}.`),
  finished: message('CWWKY0105I', (job: Ended) => `Job ${named(job)} has finished. ${statuses(job)}`),
  instance: message('CWWKY0106I', (json: string) => `JobInstance:${json}`),
  execution: message('CWWKY0107I', (json: string) => `JobExecution:${json}`),
  awaitingEnd: message('CWWKY0108I', (json: string) => `Waiting for termination of JobExecution:${json}`),
  awaitingExecution: message(
    'CWWKY0109I',
    (instanceId: number) => `Waiting for the latest job execution for job with instance ID ${instanceId}`,
  ),
  awaitingNext: message(
    'CWWKY0110I',
    (json: string) => `Waiting for the next job execution after JobExecution:${json}`,
  ),
  logWritten: message('CWWKY0111I', (file: string) => `The joblog was written to file ${file}`),
  failover: message(
    'CWWKY0112I',
    (from: string, to: string, cause: string) =>
      `A request for the batch manager at ${from} failed. Forwarding the request to the batch manager at ${to}. The failure was: ${cause}`,
  ),
  logLater: message(
    'CWWKY0113I',
    (job: Job, url: string) =>
      `The joblog for job ${named(job)} will be downloaded when the job completes. In the meantime, you may view the joblog by following the links here: ${url}`,
  ),
  logNow: message(
    'CWWKY0114I',
    (job: Job, url: string) => `The joblog for job ${named(job)} is being downloaded via ${url}.`,
  ),
  purged: message('CWWKY0115I', (job: Job) => `Job ${named(job)} has been successfully purged.`),
  shutDown: message(
    'CWWKY0116I',
    (job: Job) => `The client utility was shut down while waiting for job ${named(job)} to finish.`,
  ),
  purgeResult: message(
    'CWWKY0117I',
    (instanceId: number, status: string, text: string, url: string) =>
      `Attempt to purge job with instance id ${instanceId} returned status: ${status}. Message: ${text} RedirectUrl: ${url}`,
  ),
  parameters: message('CWWKY0118I', (list: string) => `The final set of job parameters are \n{${list}}`),
  options: message('CWWKY0119I', (list: string) => `The final set of control properties are \n{${list}}`),
};

export const batchManagerMessages = {
  missingArgument: message('ZBT8101E', (names: string) => `Missing required argument: ${names}.`),
  unknownArgument: message('ZBT8102E', (name: string, hint: string) => `Unrecognized argument: ${name}.${hint}`),
  badValue: message(
    'ZBT8103E',
    (argument: string, acceptable: string) =>
      `Unacceptable value for argument: ${argument}. Acceptable values: ${acceptable}.`,
  ),
  unknownAction: message('ZBT8104E', (name: string, hint: string) => `Unknown task: ${name}.${hint}`),
  flagIsOn: message(
    'ZBT8105W',
    (name: string, value: string) => `${name}=${value} turns ${name} on, as any value does. To turn it off, remove it.`,
  ),
  quotesKept: message(
    'ZBT8116W',
    (name: string, file: string) => `The quotes of ${name} in ${file} are part of its value, as in Liberty.`,
  ),
  needsWait: message('ZBT8106W', (name: string) => `${name} has no effect without --wait.`),
  refused: message(
    'ZBT8107E',
    (status: number, url: string, body: string) =>
      `Server returned HTTP response code: ${status} for URL: ${url}: [${body}]`,
  ),
  outcomeUnknown: message(
    'ZBT8108E',
    (cause: string) =>
      `${cause} The server may have carried the request out, so it was not sent elsewhere. Look with listJobs before you repeat it.`,
  ),
  stillRunning: message(
    'ZBT8109I',
    (job: Job, file: string) => `Job ${named(job)}, which ${file} names, is still running. No other is submitted.`,
  ),
  resuming: message(
    'ZBT8110I',
    (file: string) =>
      `${file} shows that an earlier submit was cut short. If that one started a job, this one takes it over.`,
  ),
  cannotResume: message(
    'ZBT8111E',
    (file: string, why: string) =>
      `${file} shows that an earlier submit was cut short, and ${why}. Look with listJobs. If it started a job, write restartJob=<instance id> in the file; if not, empty the file.`,
  ),
  badToken: message(
    'ZBT8112E',
    (file: string) =>
      `${file} is not a restart token file, which is empty or holds restartJob=<instance id>. Nothing was submitted.`,
  ),
  tokenNotWritten: message(
    'ZBT8113E',
    (file: string, cause: string) => `The restart token file ${file} cannot be written: ${cause}`,
  ),
  tokenOutlived: message(
    'ZBT8117W',
    (instanceId: number, status: string, file: string) =>
      `Job instance ${instanceId}, which ${file} names, is ${status}. A new job is submitted, and starts from the first record.`,
  ),
  waitBroken: message(
    'ZBT8114W',
    (job: Job) => `The end of job ${named(job)} is not known, and it may still be running. Ask with "status".`,
  ),
  logNotFetched: message('ZBT8115W', (cause: string) => `The job has ended, but its log was not fetched. ${cause}`),
};

export const remoteMessages = {
  unreachable: message('ZBT8201E', (server: string, cause: string) => `${server} cannot be reached: ${cause}.`),
  noAnswer: message('ZBT8202E', (server: string, cause: string) => `${server} gave no whole answer: ${cause}.`),
  notTls: message(
    'ZBT8240E',
    (server: string) => `${server} does not speak HTTPS. Give the server's httpsPort, not its httpPort.`,
  ),
  untrusted: message(
    'ZBT8203E',
    (server: string, cause: string) =>
      `The certificate of ${server} is not trusted: ${cause}. Use a host name that it lists, and name a PEM file that holds it, or its issuer's, in ZBATCH_CA. A server that made its own has it in resources/security/cert.pem.`,
  ),
  cannotRead: message('ZBT8204E', (file: string, cause: string) => `${file} cannot be read: ${cause}`),
  notCertificates: message(
    'ZBT8205E',
    (file: string) =>
      `${file} holds no certificate that can be read. A PKCS#12 store needs AES, and -Djavax.net.ssl.trustStorePassword in batchManager's JVM_ARGS. Or convert it with "keytool -list -rfc", and name the PEM file in ZBATCH_CA.`,
  ),
  noPassword: message(
    'ZBT8206E',
    (user: string) => `No password was given for ${user}. Type it at the prompt, or set ZBATCH_PASSWORD.`,
  ),
  badAddress: message(
    'ZBT8207E',
    () =>
      'The server must be a URL such as https://host:9443, with no user, password or query in it. Sign in with --user.',
  ),
  notEncrypted: message(
    'ZBT8208E',
    (server: string) =>
      `${server} is plain HTTP to another machine, where anyone on the way could read the password or token. Use https.`,
  ),
  onlyLocal: message(
    'ZBT8209E',
    (option: string, source: string) =>
      `${option} is for jobs that run in this command, and does not go with ${source}.`,
  ),
  needsServer: message(
    'ZBT8210E',
    (what: string) => `${what} needs a server. Give --server URL, or set ZBATCH_SERVER.`,
  ),
  notZbatch: message(
    'ZBT8211E',
    (url: string, status: number) =>
      `${url} answered with status ${status}, but not as a zbatch server does. Check the URL. For Liberty, use batchManager.`,
  ),
  codeNotSent: message(
    'ZBT8212E',
    (file: string) =>
      `${file} is code, and a server runs only the code that is deployed on it. Deploy the application, and give the job's name.`,
  ),
  whichApplication: message(
    'ZBT8213E',
    (job: string, applications: readonly string[]) =>
      `Applications ${applications.join(' and ')} each have a job "${job}". Choose one with --app.`,
  ),
  noSuchJob: message(
    'ZBT8214E',
    (job: string, hint: string) => `"${job}" is neither a file here nor a job that is deployed on the server.${hint}`,
  ),
  submitUnknown: message(
    'ZBT8215E',
    (cause: string, key: string) =>
      `${cause} The job may have started. Repeat the command with --idempotency-key ${key}: that starts it only if it has not.`,
  ),
  lostTouch: message(
    'ZBT8216E',
    (cause: string, instanceId: number) =>
      `${cause} Job instance ${instanceId} may still be running. Ask with "zbatch status" before you run it again.`,
  ),
  logBroken: message('ZBT8217W', (cause: string) => `The job's output is no longer shown here. ${cause}`),
  badTokenFile: message('ZBT8218E', (file: string) => `${file} does not hold a server's token, which is one word.`),
  twoSignIns: message('ZBT8219E', () => 'Give either --user or --token-file.'),
};
