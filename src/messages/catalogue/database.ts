import { message } from '../message.js';

export const databaseMessages = {
  badUrl: message(
    'ZBT4001E',
    (url: string) =>
      `"${url}" is not a database URL. Write sqlite:FILE or postgres://USER:PASSWORD@HOST:PORT/DATABASE, ` +
      'with any of / ? # % in the password percent-encoded.',
  ),
  missingDriver: message(
    'ZBT4002E',
    (driver: string, cause: string) =>
      `The database driver ${driver} cannot be loaded: ${cause}. Install it with: npm install ${driver}`,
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
};
