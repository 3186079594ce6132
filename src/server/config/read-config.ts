import { dirname, resolve } from 'node:path';
import type { Properties } from '../../job/context.js';
import { type Diagnostic, isError } from '../../job/diagnostic.js';
import { DEFAULT_JOB_LOG, type JobLogSettings } from '../job-log.js';
import { readAlerts } from './alerts.js';
import { checkNames } from './check-names.js';
import { ConfigElement } from './config-element.js';
import { readDatabases } from './databases.js';
import { readDeployment } from './deployment.js';
import { Documents } from './documents.js';
import { Findings } from './findings.js';
import { readLocalAdapter } from './local-adapter.js';
import { readMessaging } from './messaging.js';
import { readOwnSettings } from './own-settings.js';
import { readSystemProperties, readVariableFiles } from './property-files.js';
import { OTHER_REGISTRIES, readSecurity } from './security.js';
import type { MessageLogSettings, ServerConfig } from './server-config.js';
import { readEnvironment } from './server-env.js';
import { foldersAround, folderVariables, type ServerFolders } from './server-folders.js';
import { readSmf } from './smf.js';
import { Variables } from './variables.js';
import { readWorkload } from './workload.js';

export interface ConfigReading {
  /** Set when there is no error. */
  readonly config: ServerConfig | undefined;
  readonly diagnostics: readonly Diagnostic[];
  /** Known even when there are errors, so that those can be logged. */
  readonly messageLog: MessageLogSettings;
  readonly environment: Properties;
}

/** Bad input gives diagnostics, never an exception. */
export function readConfig(serverXml: string, commandLine: Properties = {}): ConfigReading {
  const findings = new Findings();
  const folders = foldersAround(dirname(resolve(serverXml)));
  const environment = readEnvironment(folders, findings);
  const known = {
    builtIn: folderVariables(folders),
    commandLine,
    files: readVariableFiles(folders, environment, findings),
    environment,
  };
  const sources = { ...known, systemProperties: readSystemProperties(folders, known, findings) };
  const { nodes, files } = new Documents(serverXml, sources, findings);
  const reading = { nodes, variables: new Variables(sources, nodes), findings };
  const root = { name: 'server', location: { file: serverXml, line: 1, column: 1 }, settings: [], children: nodes };
  const server = new ConfigElement(root, reading);
  const messageLog = messageLogOf(server.child('logging'), folders, environment);
  // With a file missing or malformed, most other faults would only be its echoes.
  if (findings.diagnostics.some(isError))
    return { config: undefined, diagnostics: findings.diagnostics, messageLog, environment };

  checkNames(reading, OTHER_REGISTRIES);
  const { repository, ...databases } = readDatabases(server, folders);
  const config: ServerConfig = {
    folders,
    files,
    environment,
    systemProperties: { ...environment, ...filled(sources.systemProperties, reading.variables), ...sources.builtIn },
    features: server.child('featureManager').list('feature'),
    ...readSecurity(server, folders),
    consoleJobs: server.child('operatorConsole').choice('jobs', ['all', 'failed', 'none']) ?? 'all',
    repository,
    messaging: readMessaging(server),
    localAdapter: readLocalAdapter(server),
    deployment: readDeployment(server, folders),
    workload: readWorkload(server, folders),
    alerts: readAlerts(server.child('zbatch')),
    smf: readSmf(server, folders),
    jobLog: jobLogOf(server.child('batchJobLogging')),
    messageLog,
    ...readOwnSettings(server.child('zbatch'), folders, databases),
    unsupported: findings.unsupported,
  };
  const order = ({ location }: Diagnostic) =>
    location ? files.indexOf(location.file) * 2 ** 32 + location.line : Number.MAX_SAFE_INTEGER;
  const diagnostics = findings.diagnostics.sort((a, b) => order(a) - order(b));
  return { config: diagnostics.some(isError) ? undefined : config, diagnostics, messageLog, environment };
}

const filled = (properties: Properties, variables: Variables): Properties =>
  Object.fromEntries(Object.entries(properties).map(([name, text]) => [name, variables.fillIfAble(text)]));

function jobLogOf(element: ConfigElement): JobLogSettings {
  return {
    enabled: element.boolean('enabled') ?? DEFAULT_JOB_LOG.enabled,
    maxRecords: (element.integer('maxRecords') ?? DEFAULT_JOB_LOG.maxRecords) || Infinity,
    maxPartMs: element.duration('maxTime', '0s', 's') || Infinity,
  };
}

function messageLogOf(element: ConfigElement, { output }: ServerFolders, { LOG_DIR }: Properties): MessageLogSettings {
  const folder = element.variable('com.ibm.ws.logging.log.directory') || LOG_DIR || 'logs';
  return {
    folder: element.path('logDirectory', output) ?? resolve(output, folder),
    fileName: element.text('messageFileName') ?? 'messages.log',
    maxFileBytes: (element.integer('maxFileSize') ?? 20) * 2 ** 20 || Infinity,
    maxFiles: (element.integer('maxFiles') ?? 5) || Infinity,
  };
}
