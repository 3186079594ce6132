// `server run`: the server's process, from its lock to its last line.
import { rmSync } from 'node:fs';
import { describeFailure } from '../../engine/failure.js';
import type { Properties } from '../../job/context.js';
import { formatDiagnostic, isError } from '../../job/diagnostic.js';
import { configMessages } from '../../messages/catalogue/config.js';
import { serverMessages } from '../../messages/catalogue/server.js';
import { consoleMessages } from '../../messages/catalogue/zos.js';
import { BatchError, InvalidInputError, messageOf } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import { applicationStoreOf, runBatchServer } from '../../server/batch-server.js';
import { type ConfigReading, readConfig } from '../../server/config/read-config.js';
import type { ServerConfig } from '../../server/config/server-config.js';
import { type ServerFolders, serverXmlOf } from '../../server/config/server-folders.js';
import { Duties } from '../../server/lifecycle/duties.js';
import { MessageLog } from '../../server/lifecycle/message-log.js';
import { describeHolder, HEARTBEAT_MS, ServerLock } from '../../server/lifecycle/server-lock.js';
import { OperatorConsole } from '../../server/operator-console/operator-console.js';
import { systemServices } from '../../server/system-services.js';
import { ServerExit, type StartOptions } from './server.js';
import { KILL_JOBS_SIGNAL, refuse, type StartReport } from './server-control.js';

type Log = (message: Message) => void;

export async function runServer(
  folders: ServerFolders,
  variables: readonly string[],
  { clean }: StartOptions,
): Promise<number> {
  const { name } = folders;
  const reading = readConfig(serverXmlOf(folders), parseVariables(variables));
  adoptEnvironment(reading.environment);
  const lock = await ServerLock.acquire(folders);
  if (!(lock instanceof ServerLock))
    return fail(serverMessages.alreadyRunning(name, describeHolder(lock)), ServerExit.nothingToDo);

  const messageLog = new MessageLog(reading.messageLog);
  const operator = new OperatorConsole(name, messageLog.write);
  // Until it is ready: whoever starts a server must learn of an application that it refused.
  let troubles: string[] | undefined = [];
  const log: Log = (message) => {
    messageLog.write(message);
    if (!message.id.endsWith('I')) troubles?.push(formatMessage(message));
    if (message.id.endsWith('E')) operator.write(message);
  };
  const { stop, ...signals } = listenForSignals(name, log);
  signals.stopped.addEventListener('abort', () => operator.write(consoleMessages.stopping(name)));
  const heartbeat = new Duties(log);
  heartbeat.repeat(
    "Keeping the server's lock",
    HEARTBEAT_MS,
    () => lock.keep() || stop(serverMessages.displaced(name).text),
  );
  log(serverMessages.launched(name));
  try {
    const config = usable(reading, folders, log);
    operator.listen(stop);
    for (const line of await systemServices(config)) log(line);
    if (clean) rmSync(applicationStoreOf(config), { recursive: true, force: true });
    await runBatchServer(config, log, {
      stop: signals.stopped,
      kill: signals.killed,
      operator,
      ready(urls) {
        operator.write(consoleMessages.ready(name));
        messageLog.captureStandardError();
        announce(config, urls, log);
        tellStarter({ urls, troubles: troubles ?? [] });
        troubles = undefined;
      },
    });
    log(serverMessages.stopped(name));
    return ServerExit.ok;
  } catch (error) {
    const message = faultOf(error);
    log(message);
    tellStarter({ exitCode: ServerExit.startFailed, reason: formatMessage(message) });
    return ServerExit.startFailed;
  } finally {
    operator.write(consoleMessages.stopped(name));
    await heartbeat.stop();
    lock.release();
  }
}

/** As Liberty's script does. The time zone and the drivers' settings come from server.env too. */
function adoptEnvironment(environment: Properties): void {
  Object.assign(process.env, environment);
  // The repository holds secret parameters, and the job logs hold customers' data.
  if (!environment.WLP_SKIP_UMASK) process.umask(process.umask(0o077) | 0o007);
}

function parseVariables(variables: readonly string[]): Properties {
  const pairs = variables.map((variable) => /^--([^=]+)=(.*)$/s.exec(variable)?.slice(1) ?? []);
  if (pairs.some((pair) => pair.length === 0)) throw new InvalidInputError(configMessages.badVariableArgument());
  return Object.fromEntries(pairs);
}

function usable({ config, diagnostics }: ConfigReading, folders: ServerFolders, log: Log): ServerConfig {
  const faults = config ? config.unsupported : diagnostics.filter(isError);
  if (!config || faults.length > 0)
    throw new InvalidInputError(configMessages.invalid(serverXmlOf(folders), faults.map(formatDiagnostic).join('\n')));
  for (const { message, location } of diagnostics)
    log({ ...message, text: location ? `${location.file}:${location.line}: ${message.text}` : message.text });
  return config;
}

function announce({ folders, features }: ServerConfig, urls: readonly string[], log: Log): void {
  for (const url of urls) log(serverMessages.listening(url));
  log(serverMessages.features(features.join(', ')));
  log(serverMessages.ready(folders.name, process.uptime().toFixed(3)));
}

function listenForSignals(name: string, log: Log) {
  const [stopping, killing] = [new AbortController(), new AbortController()];
  const stop = (why: string) => {
    if (!stopping.signal.aborted) log(serverMessages.stopping(name, why));
    stopping.abort();
  };
  for (const signal of ['SIGTERM', 'SIGINT', KILL_JOBS_SIGNAL] as const) {
    process.on(signal, () => {
      const isSecondCtrlC = signal === 'SIGINT' && stopping.signal.aborted;
      if (signal === KILL_JOBS_SIGNAL || isSecondCtrlC) killing.abort();
      stop(`it got ${signal}`);
    });
  }
  // Node undoes nohup, and a closed terminal is no reason to stop the night's jobs.
  process.on('SIGHUP', () => {});
  // One request's stray promise is no reason to fail every running job.
  process.on('unhandledRejection', (error) => log(faultOf(error)));
  process.on('uncaughtExceptionMonitor', (error) => log(faultOf(error)));
  return { stop, stopped: stopping.signal, killed: killing.signal };
}

const faultOf = (error: unknown): Message =>
  error instanceof BatchError ? messageOf(error) : serverMessages.fault(describeFailure(error).detail);

function fail(message: Message, exitCode: number): number {
  tellStarter({ exitCode, reason: formatMessage(message) });
  return refuse(message, exitCode);
}

function tellStarter(report: StartReport): void {
  if (process.connected) process.send?.(report, () => {});
}
