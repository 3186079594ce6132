// `server start`, `stop`, `status` and `list`, which act on a server from outside its process.
import { fork } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '../../engine/failure.js';
import { parseDuration } from '../../job/quantities.js';
import { serverMessages } from '../../messages/catalogue/server.js';
import { settingMessages } from '../../messages/catalogue/settings.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { isProvenDead } from '../../operator/processes.js';
import {
  foldersAround,
  foldersOfServer,
  type ServerFolders,
  serversFolder,
  serverXmlOf,
} from '../../server/config/server-folders.js';
import { describeHolder, isOnThisHost, runningProcess } from '../../server/lifecycle/server-lock.js';
import { packageFolder } from '../../server/own-package.js';
import { printable, printJson } from '../output.js';
import { ServerExit, type StartOptions, type StatusOptions } from './server.js';

/** What a server tells the command that started it. */
export type StartReport =
  | { readonly urls: readonly string[]; readonly troubles: readonly string[] }
  | { readonly exitCode: number; readonly reason: string };

export const KILL_JOBS_SIGNAL = 'SIGQUIT';

export function refuse(message: Message, exitCode: number): number {
  console.error(printable(formatMessage(message)));
  return exitCode;
}

export async function withServer(
  name: string,
  act: (folders: ServerFolders) => Promise<number>,
  { mustExist = true, json }: StatusOptions & { readonly mustExist?: boolean } = {},
): Promise<void> {
  function fail(error: unknown, exitCode: number): number {
    const message = errorMessage(error);
    console.error(printable(message));
    if (json) printJson({ error: { id: error instanceof BatchError ? error.id : null, message } });
    return exitCode;
  }
  try {
    const folders = foldersOfServer(name);
    const isMissing = mustExist && !existsSync(serverXmlOf(folders));
    process.exitCode = isMissing
      ? fail(new InvalidInputError(serverMessages.noSuchServer(name, serverXmlOf(folders))), ServerExit.noSuchServer)
      : await act(folders);
  } catch (error) {
    // Any other exit code would be taken for one of Liberty's meanings.
    process.exitCode = fail(error, error instanceof InvalidInputError ? ServerExit.badArgument : ServerExit.failed);
  }
}

export async function startServer(
  folders: ServerFolders,
  variables: readonly string[],
  { clean }: StartOptions,
): Promise<number> {
  const { name } = folders;
  const holder = await runningProcess(folders);
  if (holder) return refuse(serverMessages.alreadyRunning(name, describeHolder(holder)), ServerExit.nothingToDo);

  console.log(`Starting server ${name}.`);
  const { readConfig } = await import('../../server/config/read-config.js');
  const {
    messageLog: { folder },
    environment,
  } = readConfig(serverXmlOf(folders));
  // The server closes its own files to other users, but this folder is made before it runs.
  mkdirSync(folder, { recursive: true, mode: environment.WLP_SKIP_UMASK ? 0o777 : 0o770 });
  const consoleLog = join(folder, 'console.log');
  const output = openSync(consoleLog, 'w', 0o660);
  const child = fork(
    join(packageFolder, 'dist/cli/zbatch.js'),
    ['server', 'run', name, ...(clean ? ['--clean'] : []), '--', ...variables],
    {
      detached: true,
      stdio: ['ignore', output, output, 'ipc'],
    },
  );
  closeSync(output);
  const report = await new Promise<StartReport>((resolve, reject) => {
    child.once('message', resolve).once('error', reject);
    child.once('close', (code, signal) => {
      const reason = formatMessage(serverMessages.endedEarly(signal ?? `exit code ${code}`, consoleLog));
      resolve({ exitCode: code === ServerExit.badArgument ? code : ServerExit.startFailed, reason });
    });
  });
  if (child.connected) child.disconnect();
  if ('reason' in report) {
    console.error(printable(`${report.reason}\nServer ${name} start failed.`));
    return report.exitCode;
  }
  child.unref();
  for (const trouble of report.troubles) console.error(printable(trouble));
  console.log(`Server ${name} started with process ID ${child.pid}.`);
  for (const url of report.urls) console.log(`It listens on ${url}`);
  return ServerExit.ok;
}

export async function stopServer(
  folders: ServerFolders,
  { force, timeout }: { force?: boolean; timeout: string },
): Promise<number> {
  const { name } = folders;
  const timeoutMs = parseDuration(/^\d+$/.test(timeout) ? `${timeout}s` : timeout);
  if (Number.isNaN(timeoutMs))
    throw new InvalidInputError(
      settingMessages.invalid('server stop', '--timeout', timeout, 'a time such as 90 or 2m'),
    );
  const holder = await runningProcess(folders);
  if (!holder) return notRunning(name);
  if (!isOnThisHost(holder))
    return refuse(serverMessages.runsElsewhere(name, describeHolder(holder)), ServerExit.stopFailed);

  console.log(`Stopping server ${name}.`);
  process.kill(holder.pid, force ? KILL_JOBS_SIGNAL : 'SIGTERM');
  for (const deadline = performance.now() + timeoutMs; !isProvenDead(holder); await sleep(20)) {
    if (performance.now() > deadline)
      return refuse(serverMessages.notStopped(name, timeoutMs / 1000), ServerExit.stopFailed);
  }
  console.log(`Server ${name} stopped.`);
  return ServerExit.ok;
}

interface ServerStatus {
  readonly name: string;
  readonly running: boolean;
  readonly pid: number | null;
}

async function statusOf(folders: ServerFolders): Promise<ServerStatus> {
  const holder = await runningProcess(folders);
  return { name: folders.name, running: holder !== undefined, pid: holder?.pid ?? null };
}

const describeStatus = ({ name, running, pid }: ServerStatus): string =>
  `Server ${name} is ${running ? `running with process ID ${pid}` : 'not running'}.`;

export async function showStatus(folders: ServerFolders, { json }: StatusOptions): Promise<number> {
  const status = await statusOf(folders);
  if (json) printJson(status);
  else console.log(describeStatus(status));
  return status.running ? ServerExit.ok : ServerExit.nothingToDo;
}

export async function listServers({ json }: StatusOptions): Promise<void> {
  const parent = serversFolder();
  const servers = (existsSync(parent) ? readdirSync(parent).sort() : [])
    .map((name) => foldersAround(join(parent, name)))
    .filter((folders) => existsSync(serverXmlOf(folders)));
  const statuses = await Promise.all(servers.map(statusOf));
  if (json) printJson(statuses);
  else console.log(statuses.map(describeStatus).join('\n') || `There are no servers in ${parent}.`);
}

function notRunning(name: string): number {
  console.log(describeStatus({ name, running: false, pid: null }));
  return ServerExit.nothingToDo;
}
