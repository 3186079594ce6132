import type { Command } from 'commander';

interface Options {
  readonly home?: string;
  readonly wait?: boolean;
}

/** The commands that stand in, on Linux, for TSO, the operator's console and JES. */
export function addZosCommands(program: Command): void {
  const withHome = (command: Command) =>
    command
      .option(
        '--home <dir>',
        'the system is in its folder zos (default: $ZBATCH_ZOS_DIR, or zos in $ZBATCH_HOME or .zbatch)',
      )
      .hook('preAction', async (_, action) => {
        (await import('../emulation/system.js')).chooseSystem(action.opts<Options>().home);
      });
  const jes = () => import('../emulation/jes.js');

  withHome(program.command('racf').description('emulate RACF').command('apply'))
    .description('run RACF commands into the emulated database: all of them, or none')
    .argument('<files...>', 'files of commands, as SYSTSIN would have them')
    .action(async (files: string[]) => (await import('../emulation/racf.js')).applyFiles(files));

  withHome(program.command('operator'))
    .description("play the operator of the emulated console: 'S PROC', 'F JOB,APPL=STATUS', 'P JOB' or 'D A'")
    .argument('<command...>', 'the command')
    .option('--wait', 'stay until the task that is started or stopped has ended')
    .action(async (words: string[], options: Options) => {
      process.exitCode = await (await import('../emulation/operator.js')).enterCommand(words.join(' '), options);
    });

  const group = program.command('jes').description('emulate JES');
  withHome(group.command('submit'))
    .description('run a job, and print its output')
    .argument('<file>', 'its JCL')
    .action(async (file: string) => {
      process.exitCode = await (await jes()).submitFile(file);
    });
  withHome(group.command('check'))
    .description('hold jobs, procedures and members to the rules of JCL')
    .argument('<files...>', 'their JCL')
    .action(async (files: string[]) => (await jes()).checkFiles(files));
  withHome(group.command('initiator', { hidden: true })).action(async () => (await jes()).runQueuedJobs());
}
