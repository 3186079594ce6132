import { delimiter } from 'node:path';
import type { Command } from 'commander';
import type { StubOptions } from './cobol-stub.js';

export function addCobolCommand(program: Command): void {
  program
    .command('cobol')
    .description('call COBOL programs from steps')
    .command('stub')
    .description("write a typed TypeScript call from a program's LINKAGE SECTION and USING list")
    .argument('<source>', 'the COBOL source')
    .option('-o, --output <file>', 'write here, and not to standard output')
    .option('--copy-path <dirs>', `folders to search for COPY members, separated by "${delimiter}"`)
    .option('--program <name>', 'which program, if the file has several (default: the first)')
    .option('--sql', 'a program that it calls uses ZBTSQL')
    .action(async (source: string, options: StubOptions) => (await import('./cobol-stub.js')).stub(source, options));
}
