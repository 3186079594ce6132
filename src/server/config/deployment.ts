import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseDuration } from '../../job/quantities.js';
import { applicationNameOf } from '../applications/application-name.js';
import type { ConfigElement } from './config-element.js';
import type { ApplicationLocation, DeploymentSettings } from './server-config.js';
import type { ServerFolders } from './server-folders.js';

function locationOf(element: ConfigElement, { config, user }: ServerFolders): ApplicationLocation | undefined {
  const location = element.required('location');
  if (location === undefined) return undefined;
  const usual = resolve(config, 'apps', location);
  const path =
    [usual, resolve(join(user, 'shared/apps'), location), resolve(config, location)].find(existsSync) ?? usual;
  // The name becomes a folder's.
  const name = element.parsed('name', 'a name with no slash, that does not begin with a dot', (text) =>
    /^\.|[/\\]/.test(text) ? undefined : text,
  );
  return { name: name ?? applicationNameOf(path), path };
}

export function readDeployment(server: ConfigElement, folders: ServerFolders): DeploymentSettings {
  const declared = new Map<string, { element: ConfigElement; location: ApplicationLocation }>();
  for (const element of server.children('application', 'webApplication', 'enterpriseApplication')) {
    const location = locationOf(element, folders);
    if (!location) continue;
    const first = declared.get(location.name);
    if (first) element.reportSecond(`application named "${location.name}"`, first.element);
    declared.set(location.name, { element, location });
  }
  const monitor = server.child('applicationMonitor');
  const dropins = monitor.path('dropins', folders.config) ?? join(folders.config, 'dropins');
  return {
    dropins: monitor.boolean('dropinsEnabled') === false ? undefined : dropins,
    declared: Array.from(declared.values(), ({ location }) => location),
    pollMs: monitor.duration('pollingRate', '10ms', 'ms') ?? 500,
    watches: (monitor.choice('updateTrigger', ['polled', 'mbean', 'disabled']) ?? 'polled') === 'polled',
    loadPatienceMs: server.child('applicationManager').duration('startTimeout', '1s', 's') ?? parseDuration('30s'),
  };
}
