import { type Command, InvalidArgumentError, Option } from 'commander';
import { DDL_DIALECTS, type DdlDialect } from '../../repository/migrations/ddl-dialects.js';

interface DdlOptions {
  readonly dialect: DdlDialect;
  readonly schema?: string;
  readonly tablePrefix?: string;
  readonly from?: number;
  readonly grant?: string;
  readonly dataSource?: boolean;
}

function granteeOf(text: string): string {
  if (/^[A-Za-z@#$][\w@#$]{0,29}$/.test(text)) return text;
  throw new InvalidArgumentError('It must be a name of up to 30 letters and digits.');
}

export function addDdlCommand(program: Command): void {
  const dataSource = new Option('--data-source', "print a data source's checkpoint tables instead");
  program
    .command('ddl')
    .description("print the SQL that makes or upgrades the repository's tables")
    .addOption(new Option('--dialect <name>', 'the database').choices(DDL_DIALECTS).makeOptionMandatory())
    .option('--schema <name>', 'the schema of the tables')
    .option('--table-prefix <text>', "what each name starts with; server.xml's default is WLP")
    .option('--from <version>', 'only the upgrades from this version', Number)
    .option('--grant <name>', 'let this user or group read and write the tables', granteeOf)
    .addOption(dataSource.conflicts(['from', 'tablePrefix']))
    .action(async (options: DdlOptions) => {
      const { dataSourceDdl, grantsFor, repositoryDdl } = await import('../../repository/migrations/ddl-script.js');
      const { dialect, from, grant } = options;
      if (grant && dialect === 'sqlite') program.error('error: SQLite has no GRANT');
      const ddl = options.dataSource ? dataSourceDdl(dialect, options) : repositoryDdl(dialect, options, from);
      process.stdout.write(grant ? ddl + grantsFor(ddl, grant) : ddl);
    });
}
