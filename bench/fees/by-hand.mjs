// The fee jobs with no framework and no checks of the input: the limit for Node.js. It makes the next chunk while
// PostgreSQL works, and commits each chunk with its position in one round trip.
// Usage: node by-hand.mjs URL CHUNK FROM TO. Prints the seconds that the work took.
import { createReadStream, fdatasyncSync, openSync, writeFileSync } from 'node:fs';
import pg from 'pg';
import { inferSchema, initParser } from 'udsv';
import { feeOn, money } from './data.mjs';

const [url, size, from, to] = process.argv.slice(2);
const [reading, writing] = [new pg.Client(url), new pg.Client(url)];
await Promise.all([reading.connect(), writing.connect()]);
await writing.query('CREATE TABLE IF NOT EXISTS progress AS SELECT 0 AS done');

async function* fileRows() {
  let parser;
  let rows = [];
  const add = (row) => void rows.push(row);
  for await (const text of createReadStream(from, 'utf8')) {
    parser ??= initParser(inferSchema(text));
    parser.chunk(text, parser.stringArrs, add);
    yield rows;
    rows = [];
  }
  parser.end();
  yield rows;
}

async function* tableRows() {
  await reading.query(`BEGIN; DECLARE payments CURSOR FOR SELECT * FROM ${from} ORDER BY id`);
  const asText = { getTypeParser: () => (text) => text };
  const fetch = () => reading.query({ text: 'FETCH 1000 FROM payments', rowMode: 'array', types: asText });
  for (let next = fetch(); ; ) {
    const { rows } = await next;
    if (rows.length === 0) return;
    next = fetch();
    yield rows;
  }
}

function charged([id, card, merchant, amount, booked, currency]) {
  const name = merchant.toUpperCase();
  const fee = money(feeOn(Math.round(amount * 100)));
  return `${id},${card},${name.includes(',') ? `"${name}"` : name},${amount},${booked},${currency},${fee}\n`;
}

function fileCommitter() {
  const file = openSync(to, 'w');
  writeFileSync(file, 'id,card,merchant,amount,booked,currency,fee\n');
  return (text, done) => {
    writeFileSync(file, text);
    fdatasyncSync(file);
    return writing.query({ name: 'save', text: 'UPDATE progress SET done = $1', values: [done] });
  };
}

const commitToTable = (text, done) =>
  new Promise((resolve, reject) =>
    writing.query({
      submit(connection) {
        connection.stream.cork();
        connection.query(`COPY ${to} FROM STDIN (FORMAT csv); UPDATE progress SET done = ${done}`);
        connection.sendCopyFromChunk(Buffer.from(text));
        connection.endCopyFrom();
        connection.stream.uncork();
      },
      handleCopyInResponse() {},
      handleCommandComplete() {},
      handleError: reject,
      handleReadyForQuery: resolve,
    }),
  );

const start = performance.now();
const commit = to.endsWith('.csv') ? fileCommitter() : commitToTable;
const chunkSize = Number(size);
let [text, done, committing] = ['', 0, undefined];
for await (const rows of from.endsWith('.csv') ? fileRows() : tableRows()) {
  for (const row of rows) {
    text += charged(row);
    if (++done % chunkSize !== 0) continue;
    await committing;
    committing = commit(text, done);
    text = '';
  }
}
await committing;
await commit(text, done);
console.log((performance.now() - start) / 1000);
await Promise.all([reading.end(), writing.end()]);
