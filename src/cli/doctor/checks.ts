// Everything that `zbatch doctor` tries, in the order in which it is shown.
import { join } from 'node:path';
import { doctorMessages } from '../../messages/catalogue/doctor.js';
import { readConfig } from '../../server/config/read-config.js';
import { foldersOfServer, serverXmlOf } from '../../server/config/server-folders.js';
import { homeFolder, repositoryFile } from '../../server/home.js';
import { readDataSources } from '../../server/local-runtime.js';
import type { Check } from './check.js';
import { dataSourceChecks, repositoryCheck } from './database-checks.js';
import { driverChecks } from './driver-checks.js';
import { compilerCheck, folderCheck, nodeCheck, toolChecks } from './machine-checks.js';
import { addonChecks, cobolChecks } from './native-checks.js';
import { serverChecks } from './server-checks.js';
import { safChecks, systemChecks } from './system-checks.js';

export interface DoctorOptions {
  readonly home?: string;
  readonly repository?: string;
  readonly json?: boolean;
}

/** What does not depend on a home or a server. A new service or tool is added here. */
const INSTALLATION: readonly Check[] = [
  nodeCheck,
  ...driverChecks,
  compilerCheck,
  ...toolChecks,
  ...addonChecks,
  ...cobolChecks,
];

function homeDataSourceChecks(file: string): Check[] {
  try {
    return dataSourceChecks(readDataSources(file));
  } catch (error) {
    return [{ id: 'data-sources', fix: doctorMessages.dataSourceFile(file), run: () => Promise.reject(error) }];
  }
}

export function checksOfHome(options: DoctorOptions): Check[] {
  const home = homeFolder(options);
  return [
    ...INSTALLATION,
    ...systemChecks(),
    folderCheck('home', home),
    repositoryCheck(options.repository ?? `sqlite:${repositoryFile(options)}`),
    ...homeDataSourceChecks(join(home, 'data-sources.json')),
  ];
}

/** This process takes on the server's environment, in which its drivers and libraries are found. */
export function checksOfServer(name: string): Check[] {
  const file = serverXmlOf(foldersOfServer(name));
  const reading = readConfig(file);
  Object.assign(process.env, reading.environment);
  return [...INSTALLATION, ...systemChecks(), ...serverChecks(file, reading), ...safChecks(reading.config)];
}
