// A server's share of the work on alerts. No server leads: each does all of it, and the repository keeps them apart.
import type { Message } from '../../messages/message.js';
import { deleteAlertsClosedBefore, takeUnannounced } from '../../repository/alerts/alerts.js';
import { closeRemedied } from '../../repository/alerts/remedies.js';
import type { Tables } from '../../repository/schema.js';
import type { Controller } from '../controller.js';
import type { Duties } from '../lifecycle/duties.js';
import { watchQueuedJobs } from './execution-watch.js';
import { type ExpectedJob, watchExpectedJob, watchSchedules } from './missing-jobs.js';
import { serveWebhook, type Webhook } from './webhook.js';

const ROUND_MS = 500;
const CLEANING_MS = 3_600_000;
const KEPT_MS = 90 * 86_400_000;

export interface AlertSettings {
  readonly expectedJobs: readonly ExpectedJob[];
  readonly webhooks: readonly Webhook[];
}

interface AlertingHost {
  readonly tables: Tables;
  readonly controller: Controller;
  readonly duties: Duties;
  log(message: Message): void;
}

export function startAlerting({ expectedJobs, webhooks }: AlertSettings, host: AlertingHost): void {
  const { tables, controller, duties, log } = host;
  duties.repeat('Watching queued jobs', ROUND_MS, watchQueuedJobs(tables));
  duties.repeat('Watching the schedules', ROUND_MS, watchSchedules(tables));
  for (const expected of expectedJobs)
    duties.repeat(`Expecting job ${expected.jobName}`, ROUND_MS, watchExpectedJob(tables, expected));
  for (const webhook of webhooks)
    duties.repeat(`Serving the webhook ${webhook.id}`, ROUND_MS, serveWebhook(tables, webhook, log));
  duties.repeat('Announcing and closing alerts', ROUND_MS, async () => {
    for await (const alert of takeUnannounced(tables)) {
      controller.emit('alert', alert);
      log(alert.message);
    }
    await closeRemedied(tables);
  });
  duties.repeat('Removing old alerts', CLEANING_MS, () => deleteAlertsClosedBefore(tables, Date.now() - KEPT_MS));
}
