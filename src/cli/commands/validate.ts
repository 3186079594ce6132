import type { Command } from 'commander';
import type { ValidateOptions } from '../validate-files.js';

export function addValidateCommand(program: Command): void {
  program
    .command('validate')
    .description('report every fault in job files or a server.xml, without running them')
    .argument('<file...>', 'job XML, xJCL, a module that exports a job, or a server.xml')
    .option('--app <dir>', 'load this application, and check refs against it')
    .option('--json', 'print one JSON document')
    .action(async (files: string[], options: ValidateOptions) => {
      const { validateFiles } = await import('../validate-files.js');
      process.exitCode = (await validateFiles(files, options)) ? 0 : 2;
    });
}
