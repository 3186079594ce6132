#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { describeFailure } from '../engine/failure.js';
import { cliMessages } from '../messages/catalogue/cli.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { ownManifest } from '../server/own-package.js';
import { addAlertsCommand } from './commands/alerts.js';
import { addAuditCommand } from './commands/audit.js';
import { addCobolCommand } from './commands/cobol.js';
import { addConsoleCommand } from './commands/console.js';
import { addControlCommands } from './commands/control.js';
import { addDataSetCommand } from './commands/data-set.js';
import { addDdlCommand } from './commands/ddl.js';
import { addDoctorCommand } from './commands/doctor.js';
import { addInitCommand } from './commands/init.js';
import { addClassCommand } from './commands/job-class.js';
import { addPaceCommand } from './commands/pace.js';
import { addPackageCommand } from './commands/package.js';
import { addQueueManagerCommand } from './commands/queue-manager.js';
import { addRecordsCommand } from './commands/records.js';
import { addRejectsCommand } from './commands/rejects.js';
import { addRestartCommand } from './commands/restart.js';
import { addRunCommand } from './commands/run.js';
import { addSavedCommand } from './commands/saved.js';
import { addScheduleCommand } from './commands/schedule.js';
import { addServerCommand } from './commands/server.js';
import { addShowCommands } from './commands/show.js';
import { addSmfCommand } from './commands/smf.js';
import { addSubmitCommand } from './commands/submit.js';
import { addTopologyCommands } from './commands/topology.js';
import { addUsageCommand } from './commands/usage.js';
import { addValidateCommand } from './commands/validate.js';
import { addZosCommands } from './commands/zos.js';
import { printable, printJson } from './output.js';

const program = new Command('zbatch')
  .description('Run checkpointed, restartable batch jobs.')
  .version(ownManifest().version)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

program.commandsGroup('Run jobs:');
addRunCommand(program);
addRestartCommand(program);
addSubmitCommand(program);
addControlCommands(program);
program.commandsGroup('Look at jobs:');
addConsoleCommand(program);
addShowCommands(program);
addRejectsCommand(program);
addAlertsCommand(program);
addAuditCommand(program);
addUsageCommand(program);
addSmfCommand(program);
program.commandsGroup('Schedule:');
addSavedCommand(program);
addScheduleCommand(program);
addClassCommand(program);
addPaceCommand(program);
program.commandsGroup('Develop:');
addInitCommand(program);
addValidateCommand(program);
addRecordsCommand(program);
addDataSetCommand(program);
addCobolCommand(program);
addQueueManagerCommand(program);
program.commandsGroup('Serve:');
addServerCommand(program);
addTopologyCommands(program);
addPackageCommand(program);
addDdlCommand(program);
addDoctorCommand(program);
program.commandsGroup('Emulate z/OS:');
addZosCommands(program);

/** Lets `zbatch --home DIR jobs` mean `zbatch jobs --home DIR`. */
function commandFirst(args: readonly string[]): readonly string[] {
  let at = 0;
  while (/^--(home|repository|server|user|token-file|ca|json)\b/.test(args[at] ?? ''))
    at += /=|--json/.test(args[at] ?? '') ? 1 : 2;
  const hasSubcommand = program.commands.some((command) => command.name() === args[at] && command.commands.length > 0);
  const end = at + (hasSubcommand ? 2 : 1);
  return [...args.slice(at, end), ...args.slice(0, at), ...args.slice(end)];
}

function fail(thrown: unknown, wantsJson: boolean): number {
  const isUsage = thrown instanceof CommanderError;
  if (isUsage && thrown.exitCode === 0) return 0;
  if (thrown instanceof Error && 'code' in thrown && thrown.code === 'EPIPE') return 0;

  const error = isUsage ? new InvalidInputError(cliMessages.usage(thrown.message)) : thrown;
  const { message, detail } = describeFailure(error);
  if (!isUsage) console.error(printable(detail));
  if (wantsJson) printJson({ error: { id: error instanceof BatchError ? error.id : null, message } });
  return error instanceof InvalidInputError ? 2 : 1;
}

// A closed pipe or terminal must not take a running job's controller with it.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const args = commandFirst(process.argv.slice(2));
try {
  await program.parseAsync(args, { from: 'user' });
} catch (error) {
  process.exitCode = fail(error, args.includes('--json'));
}
