import { message } from '../message.js';

export const repositoryMessages = {
  newerSchema: message(
    'ZBT6001E',
    (repository: string, found: number, known: number) =>
      `The repository ${repository} has schema version ${found}, and this zbatch knows up to ${known}. Use a newer zbatch.`,
  ),
  schemaIncomplete: message(
    'ZBT6002E',
    (repository: string, missing: readonly string[], flags: string) =>
      `The repository ${repository} lacks ${missing.join(', ')}, and createTables is false. "zbatch ddl ${flags}" prints what a DBA has to run.`,
  ),
  foreignTables: message(
    'ZBT6080E',
    (repository: string) =>
      `${repository} has tables with the repository's names that zbatch did not make, perhaps Liberty's. Choose another schema or tablePrefix.`,
  ),
  badNaming: message(
    'ZBT6081E',
    (option: string, name: string) =>
      `The repository's ${option} cannot be "${name}". Use up to 30 letters, digits and underscores, with a letter first.`,
  ),
  badCreateTables: message('ZBT6082E', (value: string) => `createTables must be true or false, but is "${value}".`),
  noSuchVersion: message('ZBT6084E', (latest: number) => `--from must be a schema version from 0 to ${latest}.`),
  tooLong: message(
    'ZBT6083E',
    (column: string, width: number, start: string) =>
      `"${start}…" is longer than the ${width} bytes that the repository keeps in ${column}. Shorten it.`,
  ),
  fenced: message(
    'ZBT6003E',
    () =>
      'This execution no longer owns its work: it was given up for dead, or its checkpoint has moved on. It commits nothing more. See "zbatch status".',
  ),
  repositoryAsDataSource: message(
    'ZBT6004E',
    (file: string) => `${file} is the job repository, and cannot be a data source too. Keep the data in another file.`,
  ),
  unknownDataSource: message(
    'ZBT6005E',
    (name: string, suggestion: string) =>
      `No data source is called "${name}".${suggestion} Give a URL (sqlite:FILE, postgres://…), or add the name to data-sources.json in the zbatch home, on a server to server.xml, or in a test to the option dataSources.`,
  ),
  noDataSource: message(
    'ZBT6006E',
    () =>
      'dataSource() was called without a name, but there is no step data source here. Set the step property zbatch.dataSource.',
  ),
  outsideTransaction: message(
    'ZBT6007W',
    (step: string, identity: string) =>
      `Step ${step} changes ${identity}, which is not its data source, so a restart may repeat those changes. For exactly once, name it in the step property zbatch.dataSource.`,
  ),
  checkpointLost: message(
    'ZBT6008E',
    (step: string, identity: string) =>
      `The checkpoint of step ${step} is gone from ${identity}: the database was replaced or restored to before the step began. Put it back, or run a new instance.`,
  ),
  transactionLost: message(
    'ZBT6009E',
    (identity: string) =>
      `${identity} ended the step's transaction by itself, or the connection was lost, so the open chunk cannot go on.`,
  ),
  commitInDoubt: message(
    'ZBT6010E',
    (step: string) =>
      `A commit of step ${step} failed, and its checkpoint cannot be read to see whether it took effect. A restart finds out, and goes on from the right record.`,
  ),
  lockNotFreed: message(
    'ZBT6011E',
    (identity: string, seconds: number, holders: string) =>
      `${identity} has been locked for ${seconds} seconds by ${holders}. End that process or its transaction, then try again.`,
  ),
  waitingForLock: message(
    'ZBT6012I',
    (identity: string, holders: string) => `Waiting for the write lock of ${identity}, held by ${holders}.`,
  ),
  heldUpByLock: message(
    'ZBT6040W',
    (identity: string, holder: string) =>
      `The job cannot go on until ${holder} lets go of the write lock of ${identity}. Look for a transaction that was left open.`,
  ),
  strayStatement: message(
    'ZBT6031E',
    (identity: string) =>
      `A statement came for ${identity} while its chunk was committing. Some code goes on after its method has returned: look for a missing "await".`,
  ),
  copyFailed: message(
    'ZBT6032E',
    () => 'The job repository cannot record progress. All that was committed is kept: mend the cause, and restart.',
  ),
  logNotSaved: message(
    'ZBT6013W',
    (place: string, cause: string) => `The job log cannot be saved to ${place}: ${cause}`,
  ),
};
