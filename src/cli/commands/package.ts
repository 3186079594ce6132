import type { Command } from 'commander';
import type { PackageOptions } from './package-application.js';

export function addPackageCommand(program: Command): void {
  program
    .command('package')
    .description("bundle an application with its npm dependencies, for a server's dropins")
    .argument('[dir]', 'the application', '.')
    .option('-o, --output <path>', "the archive, or a folder to put it in (default: the application's name, with .zip)")
    .option('--json', 'print one JSON document')
    .action(async (folder: string, options: PackageOptions) => {
      const { packageApplication } = await import('./package-application.js');
      await packageApplication(folder, options);
    });
}
