// What every server does again and again, whatever its role.

import { statSync } from 'node:fs';
import { serverMessages } from '../messages/catalogue/server.js';
import type { ServerConfig } from './config/server-config.js';
import type { Core, Log } from './core.js';
import { removeSubscriptions } from './events/removals.js';
import type { Duties } from './lifecycle/duties.js';
import { applyRetention } from './lifecycle/retention.js';

const CONFIG_CHECK_MS = 2000;
const REMOVALS_MS = 2000;

export function startDuties(
  duties: Duties,
  config: ServerConfig,
  { repository, service, applications, subscriptions, messaging, smf }: Core,
  log: Log,
): void {
  const { deployment, retention, leaseMs } = config;
  duties.repeat('Recovering orphaned jobs', leaseMs / 5, () => service.recover());
  if (smf) duties.repeat('Writing SMF records that are owed', leaseMs / 5, () => smf.writeOwed());
  if (deployment.watches) duties.repeat('Looking for applications', deployment.pollMs, () => applications.poll());
  duties.repeat('Looking for subscribers', deployment.pollMs, () => subscriptions.follow());
  if (messaging.queueManagers.length > 0) {
    duties.repeat('Removing subscriptions', REMOVALS_MS, () =>
      removeSubscriptions(repository.tables, messaging.queueManagers, log),
    );
  }
  if (retention) {
    duties.repeat('Retention', retention.intervalMs, async (stopped) => {
      const count = await applyRetention(repository.tables, service, retention, stopped);
      if (count > 0) log(serverMessages.removedHistory(count));
    });
  }
  // Liberty takes a change at once, so its operators would not think of a restart.
  const changedAt = (file: string) => statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  const times = new Map(config.files.map((file) => [file, changedAt(file)]));
  duties.repeat('Looking at the configuration', CONFIG_CHECK_MS, () => {
    for (const [file, time] of times) {
      times.set(file, changedAt(file));
      if (times.get(file) !== time) log(serverMessages.configChanged(file));
    }
  });
}
