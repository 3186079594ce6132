import type { Command } from 'commander';
import type { DoctorOptions } from '../doctor/checks.js';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('try each driver, tool and service that zbatch can use, and say what to fix')
    .argument('[server]', "also try this server's configuration, repository, data sources and queue managers")
    .option('--home <dir>', 'where the repository and logs are (default: $ZBATCH_HOME, or .zbatch)')
    .option('--repository <url>', "a repository to use instead of the home's own")
    .option('--json', 'print one JSON document')
    .addHelpText('after', '\nExit codes: 0 nothing has failed, 1 something has, 2 bad usage.')
    .action(async (server: string | undefined, options: DoctorOptions, command: Command) => {
      if (server !== undefined && (options.home ?? options.repository) !== undefined)
        command.error('A server has its own folder and repository, so it takes neither --home nor --repository.');
      const { runDoctor } = await import('../doctor/run-doctor.js');
      const ok = await runDoctor(server, options);
      // A connection that never answered would keep the process alive.
      process.stdout.write('', () => process.exit(ok ? 0 : 1));
    });
}
