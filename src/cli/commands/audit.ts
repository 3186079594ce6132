import type { Command } from 'commander';
import { withClient } from '../open-client.js';
import { type PageOptions, type StateOptions, withPageOptions, withStateOptions } from '../options.js';
import { formatTable, formatTime, printJson } from '../output.js';

export function addAuditCommand(program: Command): void {
  withPageOptions(withStateOptions(program.command('audit')))
    .description('list who did what to the jobs, and what was refused, newest first')
    .action(async (options: StateOptions & PageOptions) => {
      const entries = await withClient(options, (client) =>
        client.audit({ offset: options.offset, limit: options.limit }),
      );
      if (options.json) return printJson(entries);
      const rows = entries.map(({ time, user, address, action, instanceId, subject, refusal }) => [
        formatTime(time),
        user,
        address ?? '',
        action,
        String(instanceId ?? ''),
        subject,
        refusal ?? 'done',
      ]);
      const head = ['Time', 'User', 'From', 'Action', 'Instance', 'Subject', 'Result'];
      console.log(rows.length === 0 ? 'No entries.' : formatTable(head, rows));
    });
}
