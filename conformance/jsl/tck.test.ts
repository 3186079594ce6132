// A port of the Jakarta Batch TCK's cases: its own job files, run by the embedded operator in real servants.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createJobOperator } from '../../dist/index.js';
import { corpusPath } from '../corpus.js';
import * as chunks from './cases/chunks.js';
import * as contexts from './cases/contexts.js';
import * as faults from './cases/faults.js';
import * as operations from './cases/operations.js';
import * as partitions from './cases/partitions.js';
import * as restarts from './cases/restarts.js';
import * as transitions from './cases/transitions.js';
import { tckJob } from './tck-job.js';

/** By `TestClass.testName`. Each module exports one object for each test class that it has cases of. */
const cases = new Map(
  [chunks, contexts, faults, operations, partitions, restarts, transitions]
    .flatMap(Object.entries)
    .flatMap(([testClass, tests]) => Object.entries(tests).map(([name, run]) => [`${testClass}.${name}`, run])),
);

const rows = readFileSync(corpusPath('jsl', 'tck-cases.tsv'), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'))
  .map(([testClass, name, file]) => ({ name: `${testClass}.${name}`, xmlName: basename(file, '.xml') }));

const folder = mkdtempSync(join(tmpdir(), 'zbatch-tck-'));
let operator: Awaited<ReturnType<typeof createJobOperator>>;

beforeAll(async () => {
  process.env.TCK_NOTES = folder;
  operator = await createJobOperator({
    home: join(folder, 'home'),
    application: join(import.meta.dirname, 'app'),
    jobFolders: [corpusPath('jsl', 'tck')],
    maxJobs: 16,
    systemProperties: { 'file.name.junit': 'myfile2' },
  });
});

afterAll(async () => {
  await operator?.close();
  rmSync(folder, { recursive: true, force: true });
});

test('each of the 162 rows has a case, and each case a row', () => {
  expect(rows).toHaveLength(162);
  expect([...cases.keys()].sort()).toEqual(rows.map(({ name }) => name).sort());
});

function register({ name, xmlName }) {
  test(name, () => cases.get(name)(tckJob(operator, xmlName, folder)));
}

const waitsOnTheClock = ({ name }) => name.includes('TimeBased');

describe.concurrent('TCK', () => {
  for (const row of rows.filter(waitsOnTheClock)) register(row);
  // Some of these count the instances of a job, so they must not overlap with one another.
  describe('in turn', { concurrent: false }, () => {
    for (const row of rows.filter((row) => !waitsOnTheClock(row))) register(row);
  });
});
