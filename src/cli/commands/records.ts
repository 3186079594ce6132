import { delimiter } from 'node:path';
import { type Command, Option } from 'commander';
import { TABLE_DIALECTS } from '../../records/describe/sql-table.js';
import { RECORD_SETTINGS } from '../../records/options.js';

type SettingName = keyof typeof RECORD_SETTINGS;

const LAYOUT: readonly SettingName[] = ['copybook', 'copyPath', 'record', 'decimalPoint'];
const WRITING_ONLY: readonly SettingName[] = ['blksize', 'lineEnd', 'overpunch'];
const ALL = Object.keys(RECORD_SETTINGS) as SettingName[];

function optionFor(name: SettingName): Option {
  const { takes, about } = RECORD_SETTINGS[name];
  const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
  if (takes === 'switch') return new Option(flag, about);
  const option = new Option(`${flag} <${typeof takes === 'string' ? takes : takes.join('|')}>`, about);
  const separator = name === 'copyPath' ? delimiter : name === 'typeField' || name === 'branches' ? ';' : undefined;
  if (!separator) return option;
  return option.argParser((value, earlier: string | undefined) => (earlier ? earlier + separator + value : value));
}

export function addRecordsCommand(program: Command): void {
  const records = program.command('records').description('read and write files that a COBOL copybook describes');
  const add = (usage: string, description: string, names: readonly SettingName[]) => {
    const command = records.command(usage).description(description);
    for (const name of names) {
      // Accepted in both directions, so that one list of flags serves decode and encode.
      const hidden = usage.startsWith('decode') && WRITING_ONLY.includes(name);
      const required = name === 'copybook' && names === ALL;
      command.addOption(optionFor(name).hideHelp(hidden).makeOptionMandatory(required));
    }
    return command;
  };

  add('decode [data]', 'print the records of a file, or of standard input, as JSON Lines', ALL)
    .option('--keep-bytes', 'add "$bytes" to each line, so that encode restores filler and unusual signs')
    .option('-o, --output <file>', 'write to a file, which appears only when it is whole')
    .action(async (data, flags) => (await import('./records-convert.js')).decode(data, flags));
  add('encode [json-lines]', 'turn JSON Lines, from a file or standard input, into records', ALL)
    .option('-o, --output <file>', 'write to a file, which appears only when it is whole')
    .action(async (input, flags) => (await import('./records-convert.js')).encode(input, flags));
  add('layout [copybook]', 'show the offset and length of each item', LAYOUT)
    .option('--json', 'print one JSON document')
    .action(async (file, _flags, command) =>
      (await import('./records-describe.js')).layout(file, command.optsWithGlobals()),
    );
  add('types [copybook]', 'print the TypeScript type of the decoded records', [
    ...LAYOUT,
    'typeField',
    'branches',
    'lenient',
    'odo',
  ]).action(async (file, flags) => (await import('./records-describe.js')).types(file, flags));
  add('table [copybook]', 'print the CREATE TABLE that sqlWriter can load the records into', LAYOUT)
    .option('--table <name>', "the table's name (default: the record's)")
    .addOption(new Option('--dialect <name>', 'the database').choices(TABLE_DIALECTS).default('postgres'))
    .action(async (file, flags) => (await import('./records-describe.js')).table(file, flags));
}
