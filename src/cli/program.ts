// Every command of `zbatch`, in the order of its help. Each loads its work only when it runs.
import { Command } from 'commander';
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

export const program = new Command('zbatch')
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
