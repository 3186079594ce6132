import { message } from '../message.js';

export const cliMessages = {
  usage: message('ZBT8001E', (fault: string) => fault),
  folderNotEmpty: message(
    'ZBT8002E',
    (file: string) => `${file} exists already, and init overwrites nothing. Name a new or empty folder.`,
  ),
  limitNeedsDryRun: message(
    'ZBT8003E',
    () => '--limit only goes with --dry-run: a real run always reads all its input.',
  ),
  otherInstance: message(
    'ZBT8004E',
    (executionId: number, instanceId: number) => `Job instance ${instanceId} has no execution ${executionId}.`,
  ),
  noRepository: message(
    'ZBT8010I',
    (file: string) =>
      `No job has run here: there is no ${file}. For a server's jobs, give --server or set ZBATCH_SERVER.`,
  ),
  neverStarted: message(
    'ZBT8011I',
    (executionId: number, error: string) => `Execution ${executionId} failed before it could start its log. ${error}`,
  ),
  archiveNotChecked: message(
    'ZBT8012E',
    (file: string) =>
      `${file} is an archive. Unpack it, and name its job files: a Java application has them in META-INF/batch-jobs.`,
  ),
  prefixForgotten: message(
    'ZBT8013E',
    (repository: string, prefix: string) =>
      `The repository in ${repository} has the table prefix ${prefix}, which is server.xml's default. Add ?tablePrefix=${prefix} to the URL, or name another prefix for a second repository.`,
  ),
  repositoryAbsent: message(
    'ZBT8014E',
    (database: string) =>
      `There is no repository in ${database} with the URL's schema and tablePrefix, and this command makes none. Give the URL that the jobs ran with. "zbatch run", a server or the SQL of "zbatch ddl" makes a new one.`,
  ),
  repositoryElsewhere: message(
    'ZBT8015E',
    (database: string, queries: string) =>
      `The URL's schema or tablePrefix is missing or wrong: ${database} has no repository there. It has one at ${queries}. Correct the URL.`,
  ),
  cannotWrite: message('ZBT8006E', (file: string, cause: string) => `${file} cannot be written: ${cause}`),
};
