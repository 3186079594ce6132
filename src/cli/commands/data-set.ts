import type { Command } from 'commander';
import type { DataSetOptions } from '../data-set-actions.js';

const actions = () => import('../data-set-actions.js');

const withAttributes = (command: Command) =>
  command
    .option('--recfm <format>', 'FB (default), VB or another, for a new data set')
    .option('--lrecl <n>', 'its record length, which for VB counts the RDW (default 80 or 84)')
    .option('--space <operand>', "its space, as in JCL: '(CYL,(10,5))'");

const withContent = (command: Command) =>
  command
    .option('--binary', 'records as they are, the variable ones each behind an RDW (default: a line for each)')
    .option('--codepage <page>', "the data set's, for lines (default 1047)");

export function addDataSetCommand(program: Command): void {
  const group = program
    .command('dataset')
    .description('make and inspect data sets: on Linux, emulated ones')
    .addHelpText('after', '\nThe emulated system is $ZBATCH_ZOS_DIR, or the folder zos in $ZBATCH_HOME or .zbatch.');

  group
    .command('list')
    .description('list the emulated catalogue')
    .argument('[pattern]', "such as 'BANK.**'", '**')
    .option('--json', 'print one JSON document')
    .action(async (pattern: string, options: DataSetOptions) => (await actions()).list(pattern, options));
  withAttributes(group.command('create'))
    .description('create an empty data set, library, KSDS or generation group')
    .argument('<name>', 'such as BANK.DAILY')
    .option('--library', 'a PDS')
    .option('--keys <length,offset>', 'a KSDS with this key; --lrecl is its longest record')
    .option('--generations <limit>', 'an emulated generation group that keeps so many')
    .action(async (name: string, options: DataSetOptions) => (await actions()).create(name, options));
  withContent(withAttributes(group.command('put')))
    .description("replace a data set's records with a file's, and create it if need be")
    .argument('<name>', "such as BANK.IN, 'BANK.LIB(RATES)' or 'BANK.DAILY(+1)'")
    .argument('<file>', 'the records')
    .action(async (name: string, file: string, options: DataSetOptions) => (await actions()).put(name, file, options));
  withContent(group.command('get'))
    .description("print a data set's records, or a library's members")
    .argument('<name>', "such as BANK.OUT or 'BANK.DAILY(0)'")
    .action(async (name: string, options: DataSetOptions) => (await actions()).get(name, options));
  group
    .command('delete')
    .description('delete a data set, a member or the base of an emulated group')
    .argument('<name>', 'its name')
    .action(async (name: string) => (await actions()).remove(name));
}
