// The payment load with no framework: it checks every digit, makes no objects, and commits its offset with each chunk.
// Usage: node load-by-hand.mjs CHUNK, in the folder that holds the files. Prints the seconds that the load took.
import { openSync, readSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { LENGTH, packed, scratch, translate, zoned } from './payments.mjs';

const start = performance.now();
const database = new Sqlite('payments.db');
database.exec(`PRAGMA synchronous = FULL; CREATE TABLE progress (bytes INTEGER); INSERT INTO progress VALUES (0)`);
const insert = database.prepare('INSERT INTO payments VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)');
const saveOffset = database.prepare('UPDATE progress SET bytes = bytes + ?');
const bytes = Buffer.alloc(Number(process.argv[2]) * LENGTH);

const loadChunk = database.transaction((size) => {
  for (let at = 0; at < size; at += LENGTH) {
    const idEnd = translate(bytes, at, 0, 16);
    const kindEnd = translate(bytes, at, 27, 29);
    const nameEnd = translate(bytes, at, 57, 87);
    const cityEnd = translate(bytes, at, 87, 107);
    const noteEnd = translate(bytes, at, 111, 136);
    const text = scratch.latin1Slice(0, noteEnd);
    insert.run(
      text.slice(0, idEnd),
      zoned(bytes, at + 16, 11),
      text.slice(27, kindEnd),
      bytes.readInt16BE(at + 29),
      packed(bytes, at + 31, 6) / 100,
      zoned(bytes, at + 37, 12) / 100,
      zoned(bytes, at + 49, 8),
      text.slice(57, nameEnd),
      text.slice(87, cityEnd),
      bytes.readUInt32BE(at + 107),
      text.slice(111, noteEnd),
    );
  }
  saveOffset.run(size);
});

const input = openSync('payments.ebcdic', 'r');
for (let size = readSync(input, bytes); size > 0; size = readSync(input, bytes)) loadChunk(size);
console.log((performance.now() - start) / 1000);
database.close();
