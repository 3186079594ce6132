// csvReader against udsv, the fastest CSV library for Node, which has no offsets, hash or checks to keep up.
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { inferSchema, initParser } from 'udsv';
import { csvReader } from '../../dist/index.js';
import { compare } from '../compare.mjs';

export const target = 0.9;
export const compares = '`csvReader`, which also keeps offsets and a hash, against `udsv`';

function writeInput(path, rows) {
  const lines = Array.from({ length: rows }, (_, row) => {
    const merchant = row % 10 === 0 ? `"Smith, Jones and Co ${row % 97}"` : `Merchant ${row % 9973}`;
    return `${row},4000${String(row * 7919).padStart(12, '0')},${merchant},${row % 5000}.${row % 90},2024-01-${10 + (row % 20)},EUR\n`;
  });
  writeFileSync(path, `id,card,merchant,amount,booked,currency\n${lines.join('')}`);
}

function readOurs(path, use) {
  const log = { info() {}, warn() {} };
  const reader = csvReader({ properties: { path }, segments: {}, step: {}, log, dataPath: (name) => name });
  reader.open(null);
  for (let row = reader.readItem(); row !== null; row = reader.readItem()) use(row);
  reader.close();
}

function readTheirs(path, use) {
  const [fd, block, decoder] = [openSync(path), Buffer.allocUnsafe(65_536), new StringDecoder()];
  let parser;
  for (let size = readSync(fd, block); size > 0; size = readSync(fd, block)) {
    const text = decoder.write(block.subarray(0, size));
    parser ??= initParser(inferSchema(text));
    parser.chunk(text, parser.stringObjs, use);
  }
  parser.end();
  closeSync(fd);
}

export function measure({ quick, folder }) {
  const [path, rows] = [join(folder, 'payments.csv'), quick ? 200_000 : 1_000_000];
  writeInput(path, rows);
  const rateOf = (read) => () => {
    let count = 0;
    const start = process.cpuUsage();
    read(path, (row) => {
      if (row.currency === 'EUR') count++;
    });
    const { user, system } = process.cpuUsage(start);
    if (count !== rows) throw new Error(`Read ${count} of ${rows} rows.`);
    return rows / ((user + system) / 1e6);
  };
  return compare({ subject: rateOf(readOurs), baseline: rateOf(readTheirs), rounds: 7, unit: 'rows per CPU second' });
}
