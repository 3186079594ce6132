import Sqlite from 'better-sqlite3';
import { DATA_SQL } from './site.mjs';

/** A home and a work folder, with jobs cut short. */
export function sqliteFixture({ parent, at, cutJobsShort, files }) {
  new Sqlite(at('data.db')).exec(DATA_SQL).close();
  cutJobsShort();
  // So that the lease has run out by any clock.
  new Sqlite(at('.zbatch/repository.db')).exec('UPDATE EXECUTIONLEASE SET EXPIRES = 0').close();
  // The test changes the folder's name in every file, which the checksums of a write-ahead log would not allow.
  for (const name of ['.zbatch/repository.db', 'data.db'])
    new Sqlite(at(name)).exec('PRAGMA wal_checkpoint(TRUNCATE)').close();
  return { parent, files: files() };
}
