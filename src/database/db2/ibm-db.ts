// The part of the ibm_db package that we use.
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import { databaseMessages } from '../../messages/catalogue/database.js';
import { SqlError } from '../../messages/errors.js';
import { loadDriver } from '../session.js';

export interface DriverError {
  readonly message: string;
  readonly sqlstate?: string;
  readonly sqlcode?: number;
}

type Callback<Result = unknown> = (error: DriverError | null | undefined, result: Result) => void;

export type Parameter = string | number | null | { DataType: 'BLOB' | 'CLOB'; Data: Buffer | string };

export interface DriverColumn {
  readonly SQL_DESC_NAME: string;
  /** The driver's own spelling. */
  readonly SQL_DESC_CONSIZE_TYPE: number;
  readonly SQL_DESC_SCALE: number;
}

const FETCH_ARRAYS = { fetchMode: 3 };

export interface DriverResult {
  getColumnMetadataSync(): DriverColumn[];
  fetchAll(options: typeof FETCH_ARRAYS, done: Callback<unknown[][]>): void;
  closeSync(): void;
}

export interface DriverStatement {
  execute(parameters: Parameter[], done: Callback<DriverResult>): void;
  executeNonQuery(parameters: Parameter[], done: Callback<number>): void;
  closeSync(): void;
}

export interface DriverConnection {
  prepare(sql: string, done: Callback<DriverStatement>): void;
  // The asynchronous forms of these two report success even when they have failed.
  beginTransactionSync(): void;
  commitTransactionSync(): void;
  /** It can take long, so it must not block. If it fails the session has ended, which the next statement learns. */
  rollbackTransaction(done: Callback): void;
  close(done: Callback): void;
}

interface Driver {
  open(connectionString: string, done: Callback<DriverConnection>): void;
}

export async function loadIbmDb(): Promise<Driver> {
  if (!isMainThread) throw new SqlError(databaseMessages.db2InWorker(), 'IM003');
  // The driver hands over UTF-8, which Db2's client would otherwise take for the locale's code page.
  process.env.DB2CODEPAGE ??= '1208';
  return loadDriver('ibm_db', async () => createRequire(import.meta.url)('ibm_db'));
}

/** The driver reports a warning as an error, beside the result of a statement that has taken effect. */
export function call<Result>(start: (done: Callback<Result>) => void): Promise<Result> {
  return new Promise((resolve, reject) =>
    start((error, result) => {
      const isWarning = result !== undefined && result !== null && /^0[012]/.test(error?.sqlstate ?? '');
      if (error && !isWarning) reject(error);
      else resolve(result);
    }),
  );
}

/** Here the driver gives no warnings. Rows beside an error are only those that came before it. */
export const fetchAll = (result: DriverResult): Promise<unknown[][]> =>
  new Promise((resolve, reject) =>
    result.fetchAll(FETCH_ARRAYS, (error, rows) => (error ? reject(error) : resolve(rows))),
  );
