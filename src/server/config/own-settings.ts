// The <zbatch> element: what Liberty has no setting for.

import { join, resolve } from 'node:path';
import { parseDuration, parseSize } from '../../job/quantities.js';
import { configMessages } from '../../messages/catalogue/config.js';
import { didYouMean } from '../../messages/near-name.js';
import { readCapabilities } from './capabilities.js';
import type { ConfigElement } from './config-element.js';
import type { Databases } from './databases.js';
import { grantedConnection } from './messaging.js';
import type { Grant, OwnSettings, RetentionSettings } from './server-config.js';
import type { ServerFolders } from './server-folders.js';

function retentionOf(element: ConfigElement): RetentionSettings | undefined {
  const settings = {
    maxAgeMs: element.duration('maxAge', '1s'),
    maxInstances: element.integer('maxInstances', 1),
    includeRestartable: element.boolean('includeRestartable') ?? false,
    intervalMs: element.duration('interval', '100ms') ?? parseDuration('10m'),
  };
  return (settings.maxAgeMs ?? settings.maxInstances) === undefined ? undefined : settings;
}

export function readOwnSettings(
  own: ConfigElement,
  folders: ServerFolders,
  { dataSources, names: everyName }: Omit<Databases, 'repository'>,
): OwnSettings {
  const grantOf = (application: string, element?: ConfigElement): Grant => {
    const workFolder = element?.path('workFolder', folders.output) ?? join(folders.output, 'work', application);
    const more = element?.list('folder').map((folder) => resolve(folders.output, folder)) ?? [];
    const known = Object.keys(dataSources);
    const names = element?.has('dataSource') ? element.list('dataSource') : known;
    for (const name of names.filter((name) => !known.includes(name)))
      element?.report(configMessages.unknownGrant(name, didYouMean(name, known)), 'dataSource');
    const granted = Object.entries(dataSources).filter(([name]) => names.includes(name));
    const withheld = everyName.filter((name) => !names.includes(name));
    const dataSets = element?.list('dataSet');
    const queues = element && { connection: grantedConnection(element), granted: element.list('queue') };
    return {
      workFolder,
      queues,
      folders: [workFolder, ...more],
      dataSets,
      dataSources: Object.fromEntries(granted),
      withheld,
    };
  };
  const grants = new Map(
    own.children('grant').map((element) => {
      const application = element.required('application') ?? '';
      return [application, grantOf(application, element)];
    }),
  );
  return {
    maxJobs: own.integer('maxJobs', 1) ?? 16,
    maxPartitions: own.integer('maxPartitions', 1) ?? 32,
    autoRestartLimit: own.integer('autoRestart', 0) ?? 0,
    servantMemoryBytes: own.size('servantMemory', '128MB') ?? parseSize('2GB'),
    leaseMs: own.duration('lease', '500ms') ?? parseDuration('10s'),
    shutdownPatienceMs: own.duration('shutdownPatience', '0s') ?? parseDuration('25s'),
    secretParameters: own.list('secretParameters'),
    operationGroups: own.list('operationGroup'),
    capabilities: readCapabilities(own),
    retention: retentionOf(own.child('retention')),
    grantFor: (application) => grants.get(application) ?? grantOf(application),
  };
}
