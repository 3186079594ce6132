import { message } from '../message.js';

export const databaseMessages = {
  badUrl: message(
    'ZBT4001E',
    (url: string) =>
      `"${url}" is not a database URL. Write sqlite:FILE, or postgres:// or db2:// and then USER:PASSWORD@HOST:PORT/DATABASE, ` +
      'with any of / ? # % in the password percent-encoded.',
  ),
  missingDriver: message(
    'ZBT4002E',
    (driver: string, cause: string) =>
      `The database driver ${driver} cannot be loaded: ${cause}. Install it beside zbatch, so with --global if zbatch is global: npm install ${driver}`,
  ),
  driverNotBuilt: message(
    'ZBT4022E',
    (driver: string) =>
      `The database driver ${driver} is installed but not built. Let npm run its install script, and build it, with --global if zbatch is global: npm rebuild ${driver}`,
  ),
  cannotConnect: message(
    'ZBT4003E',
    (database: string, cause: string) =>
      `Cannot open ${database}: ${cause}. Check the URL, and that the database is there and lets this user in.`,
  ),
  refused: message(
    'ZBT4004E',
    (database: string, cause: string, sqlState: string, sql: string) =>
      `${cause} (SQLSTATE ${sqlState}), from ${database} in: ${sql}`,
  ),
  connectionLost: message(
    'ZBT4005E',
    (database: string, cause: string) =>
      `The connection to ${database} was lost: ${cause}. Restart the job when the database is back.`,
  ),
  transactionEnded: message(
    'ZBT4006E',
    (database: string) =>
      `The transaction on ${database} was undone by an earlier error or a lost connection, so none of it is kept. ` +
      'If your code catches SQL errors, throw them again.',
  ),
  alreadyBegun: message('ZBT4007E', (database: string) => `A transaction on ${database} is already open.`),
  closed: message(
    'ZBT4008E',
    (database: string) => `The connection to ${database} is closed. Await each statement before the step ends.`,
  ),
  notOneStatement: message(
    'ZBT4009E',
    (count: number, sql: string) => `One call runs one SQL statement, but this holds ${count}: ${sql}`,
  ),
  transactionControl: message(
    'ZBT4010E',
    (verb: string) =>
      `${verb} is not allowed, because zbatch commits your SQL together with its checkpoint. Remove it.`,
  ),
  clientCopy: message('ZBT4011E', () => 'COPY with STDIN or STDOUT is not supported. Use sqlWriter or sqlReader.'),
  unclosed: message('ZBT4012E', (opening: string, sql: string) => `${opening} is never closed in the SQL: ${sql}`),
  valueCount: message(
    'ZBT4013E',
    (wanted: number, given: number, sql: string) =>
      `The number of values (${given}) is not the number of ? placeholders (${wanted}) in: ${sql}`,
  ),
  unsupportedValue: message(
    'ZBT4014E',
    (place: string, kind: string) =>
      `${place} is ${kind}. SQL takes a string, number, bigint, boolean, Decimal, Date, Uint8Array or null.`,
  ),
  unstorableValue: message(
    'ZBT4015E',
    (place: string, value: string) => `${place} is ${value}, which the database cannot hold.`,
  ),
  wouldRound: message(
    'ZBT4016E',
    (value: string, column: string, type: string) =>
      `SQLite would round ${value} in column ${column}, because ${type} keeps only 15 digits. ` +
      'Declare the column DECIMAL_TEXT, which is exact.',
  ),
  badName: message(
    'ZBT4017E',
    (name: string) =>
      `"${name}" is not a SQL name. Use letters, digits and underscores, or put the name in double quotes.`,
  ),
  noTable: message(
    'ZBT4018E',
    (table: string) => `There is no table ${table}. Check the data source, or create the table in an earlier step.`,
  ),
  noColumn: message(
    'ZBT4019E',
    (table: string, column: string, suggestion: string) => `Table ${table} has no column "${column}".${suggestion}`,
  ),
  cannotEndSession: message(
    'ZBT4020E',
    (database: string, holder: string, cause: string) =>
      `An earlier run still has a session on ${database} (${holder}), and it cannot be ended: ${cause}. ` +
      'End it with pg_terminate_backend, then restart the job.',
  ),
  valuesNotList: message('ZBT4021E', (sql: string) => `Pass the values as an array, one for each ? in: ${sql}`),
  db2Keyword: message(
    'ZBT4050E',
    (name: string, suggestion: string, known: readonly string[]) =>
      `A Db2 URL has no option "${name}".${suggestion} It takes: ${known.join(', ')}.`,
  ),
  db2NeedsSsl: message('ZBT4051E', () => 'A Db2 URL with TLS options must say Security=SSL, or it would use no TLS.'),
  db2Semicolon: message(
    'ZBT4052E',
    (keyword: string) =>
      `${keyword} in a Db2 URL has a semicolon or a brace that Db2's client cannot take. Choose another value.`,
  ),
  db2InWorker: message(
    'ZBT4053E',
    () => 'The Db2 driver ibm_db crashes in a worker thread. Use zbatch on the main thread of a process.',
  ),
  db2WouldRound: message(
    'ZBT4054E',
    (column: string, sql: string) =>
      `The Db2 driver would round column ${column} to 15 digits. Select it as CAST(${column} AS VARCHAR(64)) in: ${sql}`,
  ),
};

export const sqlStreamMessages = {
  ownTable: message(
    'ZBT4190E',
    (table: string) => `The table ${table} is zbatch's own. Name a table of your application.`,
  ),
  parameterAsSql: message(
    'ZBT4101E',
    (owner: string, name: string, where: string) =>
      `"${name}" cannot be used ${where} in the SQL of ${owner}, because a parameter is only ever a value or a name. ` +
      'Write that SQL in the job.',
  ),
  parameterNotName: message(
    'ZBT4102E',
    (owner: string, name: string, value: string) =>
      `The SQL of ${owner} needs a name where "${name}" stands, but "${value}" is none. ` +
      'Use letters, digits and underscores.',
  ),
  parameterMissing: message(
    'ZBT4103E',
    (owner: string, name: string) =>
      `The SQL of ${owner} needs a value for "${name}". If it is a job parameter, pass it with -p ${name}=value.`,
  ),
  strayPlaceholder: message(
    'ZBT4104E',
    (owner: string) => `The SQL of ${owner} has a ? that nothing fills. Write #{jobParameters['name']} in its place.`,
  ),
  endlessComment: message(
    'ZBT4105E',
    (owner: string) =>
      `The SQL of ${owner} is one line, as every XML attribute is, so its -- comment hides all that follows. ` +
      'Write the comment as /* … */.',
  ),
  nullKey: message(
    'ZBT4110E',
    (key: string) =>
      `The query of sqlReader has a row with NULL in its key (${key}), which cannot be read in order. ` +
      'Choose a key that is never NULL, or leave such rows out.',
  ),
  tooManyTies: message(
    'ZBT4111E',
    (key: string, value: string, limit: number) =>
      `More than ${limit} rows of sqlReader have ${value} in the key (${key}). Add a column that tells them apart to the end of "key".`,
  ),
  tiesChanged: message(
    'ZBT4112E',
    (key: string, value: string) =>
      `sqlReader stopped among rows that share ${value} in the key (${key}), and one that it had yet to read has changed or gone. ` +
      'Put that row back to restart. A unique key avoids this.',
  ),
  keyChanged: message(
    'ZBT4113E',
    (was: string, key: string) =>
      `The step began with the key (${was}) and cannot go on with (${key}). Put the key back; columns may be added at its end.`,
  ),
  readFailed: message(
    'ZBT4114E',
    (key: string, cause: string) => `Cannot read the query by its key (${key}). ${cause}`,
  ),
  badColumnValue: message(
    'ZBT4115E',
    (column: string, position: string, value: string, type: string) =>
      `Column ${column} of ${position} is ${value}, which is no ${type}. Correct the row or the column's type.`,
  ),
  noQueryColumn: message(
    'ZBT4116E',
    (column: string, suggestion: string) =>
      `"columns" of sqlReader names "${column}", which the query does not give.${suggestion}`,
  ),
  everyPartitionReadsAll: message(
    'ZBT4117W',
    () =>
      'sqlReader has no key range and no value from the partition plan, so every partition may read every row. ' +
      'Use keyRangeMapper, or #{partitionPlan[…]} in the query.',
  ),
  noQueryToSplit: message(
    'ZBT4118E',
    () => 'keyRangeMapper needs a chunk step whose reader is sqlReader, with "query" and "key".',
  ),
  fieldTwice: message(
    'ZBT4119E',
    (field: string) => `Two columns of sqlReader would both become the field "${field}". Rename one with AS.`,
  ),
  tableOrStatement: message('ZBT4120E', () => 'sqlWriter needs either "table" or "statement", and not both.'),
  lowValues: message(
    'ZBT4131E',
    (field: string, table: string) =>
      `The field "${field}" holds low-values (X'00'), which text in table ${table} cannot hold. Replace them in a processor, or skip SqlError with isolate to reject such records.`,
  ),
  fieldWithoutColumn: message(
    'ZBT4121E',
    (field: string, table: string, suggestion: string) =>
      `Table ${table} has no column for the field "${field}".${suggestion} ` +
      `Add the column, map the field with columns="COLUMN=${field}", or leave it out with ignore="${field}".`,
  ),
  noField: message(
    'ZBT4122E',
    (wanted: string, suggestion: string, fields: readonly string[]) =>
      `sqlWriter needs the field "${wanted}", but the item has: ${fields.join(', ') || 'no fields'}.${suggestion}`,
  ),
  ambiguousField: message(
    'ZBT4123E',
    (wanted: string, fields: readonly string[]) =>
      `"${wanted}" of sqlWriter could mean ${fields.join(' or ')}. Name the field in full, as GROUP.FIELD.`,
  ),
  fieldsLeftOut: message(
    'ZBT4124I',
    (table: string, fields: readonly string[]) => `These fields are not written to ${table}: ${fields.join(', ')}.`,
  ),
  fewerChanged: message(
    'ZBT4128W',
    (items: number, changed: number) =>
      `The UPDATE of sqlWriter changed ${changed} rows for ${items} items, so some had no effect. ` +
      'Set mustChange="true" to make those bad records, or "false" if that is intended.',
  ),
  nothingChanged: message(
    'ZBT4129E',
    (values: string) =>
      `The statement of sqlWriter changed no row for the values ${values.slice(0, 200)}. Check that the row exists.`,
  ),
  needsList: message(
    'ZBT4125E',
    (count: number) =>
      `The statement of sqlWriter has ? placeholders, so each item must be an array of ${count} values. ` +
      'For objects, write :fieldName in place of each ?.',
  ),
  noUpsertKey: message(
    'ZBT4126E',
    (table: string) => `Table ${table} has no primary key to upsert on. Name the columns of a unique key in "key".`,
  ),
  nothingToWrite: message(
    'ZBT4127E',
    (table: string) =>
      `An item has no field for any column of ${table}. Give sqlWriter objects, or map them with "columns".`,
  ),
  statementRan: message(
    'ZBT4130I',
    (number: number, count: number, changed: number) => `Statement ${number} of ${count} changed ${changed} rows.`,
  ),
};
