// sqlWriter against a hand-written better-sqlite3 loop, on the same decoded records and with the same durability.
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { resolveDatabase } from '../../dist/database/resolve-database.js';
import { Decimal, sqlWriter } from '../../dist/index.js';
import { compare } from '../compare.mjs';

export const target = 0.9;
export const compares = '`sqlWriter`, against a `better-sqlite3` loop with the same durability';

const CHUNK = 1000;
const TABLE = `CREATE TABLE accounts (acct_id INTEGER PRIMARY KEY, active TEXT, curr_bal DECIMAL(12,2),
  credit_limit DECIMAL(12,2), cycle_credit DECIMAL_TEXT, open_date TEXT, zip TEXT, group_id TEXT)`;

const account = (id) => ({
  'ACCT-ID': id,
  ACTIVE: 'Y',
  'CURR-BAL': Decimal.fromUnits(id * 37, 2),
  'CREDIT-LIMIT': Decimal.fromUnits(500_000 + id, 2),
  'CYCLE-CREDIT': Decimal.fromUnits(id % 9973, 2),
  'OPEN-DATE': '2020-01-31',
  ZIP: `${10_000 + (id % 80_000)}`,
  'GROUP-ID': 'DEFAULT',
});

export function measure({ quick, folder }) {
  const count = quick ? 50_000 : 300_000;
  let files = 0;
  const newFile = () => join(folder, `${files++}.db`);

  async function rateOf(writeChunk) {
    const start = performance.now();
    for (let first = 0; first < count; first += CHUNK) {
      await writeChunk(Array.from({ length: CHUNK }, (_, index) => account(first + index)));
    }
    return count / ((performance.now() - start) / 1000);
  }

  async function subject() {
    const connection = resolveDatabase(`sqlite:${newFile()}`, folder).connect();
    await connection.execute(TABLE);
    const writer = sqlWriter({ properties: { table: 'accounts' }, segments: {}, dataSource: () => connection });
    return rateOf(async (items) => {
      await connection.begin();
      await writer.writeItems(items);
      await connection.commit();
    }).finally(() => connection.close());
  }

  function baseline() {
    const database = new Sqlite(newFile()).exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; ${TABLE}`);
    const insert = database.prepare('INSERT INTO accounts VALUES (?, ?, ?, ?, ?, ?, ?, ?)');
    const writeChunk = database.transaction((items) => {
      for (const item of items) {
        insert.run(
          item['ACCT-ID'],
          item.ACTIVE,
          item['CURR-BAL'].toString(),
          item['CREDIT-LIMIT'].toString(),
          item['CYCLE-CREDIT'].toString(),
          item['OPEN-DATE'],
          item.ZIP,
          item['GROUP-ID'],
        );
      }
    });
    return rateOf(writeChunk).finally(() => database.close());
  }

  return compare({ subject, baseline, rounds: 7, unit: 'rows/s' });
}
