import { type Command, Option } from 'commander';
import { ALERT_KINDS, type AlertKind } from '../../job/alerts.js';
import type { AlertReport } from '../../operator/alerts/alert-report.js';
import { withClient } from '../open-client.js';
import { type PageOptions, type StateOptions, wholeNumber, withPageOptions, withStateOptions } from '../options.js';
import { formatTable, formatTime, printJson } from '../output.js';

interface ListOptions extends StateOptions, PageOptions {
  readonly all?: boolean;
  readonly kind?: AlertKind;
  readonly instance?: number;
}

function alertTable(alerts: readonly AlertReport[]): string {
  const rows = alerts.map(({ alertId, raisedTime, kind, open, message }) => [
    alertId,
    formatTime(raisedTime),
    kind,
    open ? 'open' : 'closed',
    message,
  ]);
  return formatTable(['Alert', 'Raised', 'Kind', 'State', 'Message'], rows);
}

export function addAlertsCommand(program: Command): void {
  const alerts = program.command('alerts').description('list the work that is late or hung');
  withPageOptions(withStateOptions(alerts.command('list', { isDefault: true })))
    .description('list the open alerts, newest first')
    .option('--all', 'the closed ones too')
    .addOption(new Option('--kind <kind>', 'only those of this kind').choices(ALERT_KINDS))
    .option('--instance <id>', 'only those of this job instance', wholeNumber)
    .action(async (options: ListOptions) => {
      const { all, kind, instance: instanceId, offset, limit } = options;
      const query = { state: all ? 'all' : 'open', kind, instanceId } as const;
      const found = await withClient(options, async (client) => (await client.alerts()).list(query, { offset, limit }));
      if (options.json) return printJson(found);
      console.log(found.length > 0 ? alertTable(found) : `No ${all ? '' : 'open '}alerts.`);
    });
  withStateOptions(alerts.command('close'))
    .description('close an alert by hand')
    .argument('<alert>', "the alert's number", wholeNumber)
    .action(async (alertId: number, options: StateOptions) => {
      const alert = await withClient(options, async (client) => (await client.alerts()).close(alertId));
      return options.json ? printJson(alert) : console.log(`Alert ${alertId} is closed.`);
    });
}
