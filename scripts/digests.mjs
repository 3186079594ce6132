import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';

function digestOf(pieces) {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('hex').slice(0, 16);
}

function* rowsOf(database, table) {
  for (const row of database.prepare(`SELECT * FROM "${table}"`).raw().iterate()) yield JSON.stringify(row);
}

/** A digest of each file and table that the card-posting example leaves in its output folder. */
export function outputDigests(folder) {
  const files = ['report.txt', 'rejects.ebcdic'].map((name) => [name, digestOf([readFileSync(join(folder, name))])]);
  const database = new Sqlite(join(folder, 'cards.db'), { fileMustExist: true });
  try {
    const names = database.prepare(`SELECT name FROM sqlite_schema WHERE type = 'table' ORDER BY name`).pluck().all();
    const tables = names.map((name) => [`table ${name}`, digestOf(rowsOf(database, name))]);
    return Object.fromEntries([...files, ...tables]);
  } finally {
    database.close();
  }
}
