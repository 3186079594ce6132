import { message } from '../message.js';

/** The ids are Liberty's where scripts wait for them in messages.log. */
export const serverMessages = {
  launched: message('CWWKE0001I', (name: string) => `The server ${name} has been launched.`),
  features: message('CWWKF0012I', (features: string) => `The server has these features: [${features}].`),
  listening: message('CWWKT0016I', (url: string) => `Web application available (default_host): ${url}/ibm/api/batch/`),
  ready: message(
    'CWWKF0011I',
    (name: string, seconds: string) => `The ${name} server is ready. It started in ${seconds} seconds.`,
  ),
  stopping: message('CWWKE0055I', (name: string, why: string) => `The server ${name} is stopping: ${why}.`),
  stopped: message('CWWKE0036I', (name: string) => `The server ${name} stopped.`),
  stoppingJobs: message('CWWKY0001I', (ids: string) => `A stop was sent to these job executions: [${ids}].`),
  killingJobs: message(
    'CWWKY0002I',
    (ids: string) => `These job executions did not stop in time and are killed: [${ids}]. They can be restarted.`,
  ),
  noSuchServer: message(
    'ZBT7201E',
    (name: string, file: string) =>
      `There is no server ${name}: ${file} does not exist. Set WLP_USER_DIR, or run "zbatch server create ${name}".`,
  ),
  exists: message('ZBT7202E', (folder: string) => `The server cannot be created, because ${folder} exists.`),
  alreadyRunning: message(
    'ZBT7203E',
    (name: string, where: string) => `The server ${name} is already running ${where}.`,
  ),
  cannotListen: message(
    'ZBT7204E',
    (place: string, cause: string) =>
      `The server cannot listen on ${place}: ${cause}. Change <httpEndpoint>, or free the port.`,
  ),
  endedEarly: message(
    'ZBT7205E',
    (how: string, log: string) => `The server ended (${how}) before it was ready. See ${log}.`,
  ),
  runsElsewhere: message(
    'ZBT7206E',
    (name: string, where: string) =>
      `The server ${name} is running ${where}, in another machine or container. Stop it there.`,
  ),
  notStopped: message(
    'ZBT7207E',
    (name: string, seconds: number) =>
      `The server ${name} has not stopped within ${seconds} seconds. See its messages.log.`,
  ),
  dutyFailed: message('ZBT7208W', (duty: string, cause: string) => `${duty} failed, and will be tried again: ${cause}`),
  removedHistory: message('ZBT7209I', (count: number) => `Retention removed ${count} job instances, with their logs.`),
  configChanged: message(
    'ZBT7210W',
    (file: string) => `${file} has changed. Stop and start the server for that to take effect.`,
  ),
  signInFailed: message('ZBT7211W', (user: string, address: string) => `A sign-in as ${user} from ${address} failed.`),
  tokenIn: message(
    'ZBT7212I',
    (file: string) => `There is no user registry. Clients sign in with the token in ${file}.`,
  ),
  logNotWritten: message('ZBT7213W', (file: string, cause: string) => `${file} cannot be written: ${cause}`),
  fault: message('ZBT7214E', (detail: string) => `The server met a fault of its own: ${detail}`),
  killedAtShutdown: message(
    'ZBT7215E',
    () => 'The server was stopping, and killed the job before it reached a checkpoint. All that was committed is kept.',
  ),
  overMemory: message(
    'ZBT7216E',
    (pid: number, megabytes: number) =>
      `The servant (process ${pid}) used more than its ${megabytes} MB of memory and was killed. All that was committed is kept. If the job needs more, raise servantMemory in server.xml.`,
  ),
  loadTooSlow: message('ZBT7217E', (seconds: number) => `It had not loaded after ${seconds} seconds.`),
  killedAfterCancel: message(
    'ZBT7218E',
    (seconds: number) =>
      `The job had not answered a cancel after ${seconds} seconds and was killed. All that was committed is kept.`,
  ),
  noPassword: message('ZBT7220E', () => 'No password was given. Type it, or send it to standard input.'),
  displaced: message('ZBT7219E', (name: string) => `Another process has taken the place of the server ${name}.`),
};

export const applicationMessages = {
  started: message(
    'CWWKZ0001I',
    (name: string, seconds: string) => `Application ${name} started in ${seconds} seconds.`,
  ),
  notStarted: message(
    'CWWKZ0002E',
    (name: string, cause: string) => `The application ${name} is not deployed. ${cause}`,
  ),
  updated: message(
    'CWWKZ0003I',
    (name: string, seconds: string) => `The application ${name} updated in ${seconds} seconds.`,
  ),
  notUpdated: message(
    'CWWKZ0004E',
    (name: string, cause: string) =>
      `The application ${name} is not updated, and its earlier version goes on serving. ${cause}`,
  ),
  removed: message('CWWKZ0009I', (name: string) => `The application ${name} is removed. Its running jobs will finish.`),
  missing: message('CWWKZ0014W', (name: string, path: string) => `The application ${name} is not at ${path}.`),
  watching: message('CWWKZ0058I', (folder: string) => `Monitoring ${folder} for applications.`),
  notDeployed: message('ZBT7301E', (name: string, more: string) => `The application "${name}" is not deployed.${more}`),
  sameName: message('ZBT7302E', (paths: string) => `These are all the same application: ${paths}. Keep one.`),
  badArchive: message(
    'ZBT7303E',
    (file: string, cause: string) => `${file} is not a whole and sound zip archive: ${cause}. Copy it again.`,
  ),
  tooLarge: message(
    'ZBT7304E',
    (path: string, files: number, megabytes: number) => `${path} holds more than ${files} files or ${megabytes} MB.`,
  ),
  linkCycle: message('ZBT7305E', (path: string) => `${path} is a link to a folder that holds it.`),
  badManifest: message('ZBT7306E', (file: string, cause: string) => `${file} is not a valid package.json: ${cause}`),
  dependencyMissing: message(
    'ZBT7307E',
    (name: string, folder: string) => `${folder} depends on ${name}, which is not installed. Run npm install.`,
  ),
  noJobs: message(
    'ZBT7308E',
    (path: string) =>
      `${path} has no job. Put job XML in jobs/ or META-INF/batch-jobs/, or give its index "jobs" or "subscribers".`,
  ),
  jobBroken: message(
    'ZBT7309W',
    (job: string, application: string, cause: string) => `The job ${job} of ${application} cannot run. ${cause}`,
  ),
  nativeAddon: message(
    'ZBT7310W',
    (file: string) => `${file} is compiled code, and will load only on a system like this one.`,
  ),
  keepsChanging: message(
    'ZBT7312W',
    (name: string) => `The files of ${name} keep changing, and it is not deployed until they stop.`,
  ),
  badPackageName: message('ZBT7311E', (file: string) => `${file} must end in .zip or .war.`),
};
