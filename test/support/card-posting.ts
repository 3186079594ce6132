import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, expect } from 'vitest';
import { outputDigests } from '../../scripts/digests.mjs';
import { zbatchScript } from './cli.js';
import { projectRoot } from './folders.js';

export const cardPosting = join(projectRoot, 'examples/card-posting');
export const TIMESTAMP = '2024-05-17-23.00.00.000000';

/** The arguments that run a job of an example. */
export const runArgs = (job: string, parameters: object = {}) => [
  'run',
  job,
  '--json',
  ...Object.entries(parameters).flatMap((parameter) => ['-p', parameter.join('=')]),
];

export const postArgs = (parameters: object, application = cardPosting) =>
  runArgs(join(application, 'jobs/post-daily.xml'), parameters);

export function rowsIn(file: string, sql: string): unknown[][] {
  const database = new Sqlite(file, { fileMustExist: true });
  try {
    return database.prepare(sql).raw().all();
  } finally {
    database.close();
  }
}

/** The lines of report.txt, with single spaces. */
export const reportIn = (output: string) =>
  readFileSync(join(output, 'report.txt'), 'utf8')
    .split('\n')
    .map((line) => line.trim().replace(/ +/g, ' '));

/** What each step read and wrote, over all the executions of an instance. */
function countsOf(report) {
  const counts = {};
  for (const { stepName, metrics } of [report, ...report.earlierExecutions].flatMap(({ steps }) => steps)) {
    counts[stepName] ??= { read: 0, written: 0 };
    counts[stepName].read += metrics.READ_COUNT;
    counts[stepName].written += metrics.WRITE_COUNT;
  }
  return counts;
}

/** Generated input for all the tests of a file, and what an undisturbed run makes of it. Use it inside tests. */
export function useCleanRun(transactions: number, chunkSize: number) {
  let folder: string;
  let clean: { digests: object; counts: object };
  const run = (args: string[]) =>
    JSON.parse(execFileSync(process.execPath, [zbatchScript, ...args, '--home', 'home'], { cwd: folder }).toString());

  const day = {
    input: '',
    output: '',
    /** The arguments that post the day into `out`. */
    args: (parameters = {}, application = cardPosting) =>
      postArgs({ input: day.input, chunkSize, timestamp: TIMESTAMP, ...parameters }, application),
    /** The command completed the job in `cwd`, and nothing shows that it was ever disturbed. */
    expectCleanResult(cwd: string, { code, stderr, json }) {
      expect(code, stderr).toBe(0);
      expect(json()).toMatchObject({ batchStatus: 'COMPLETED', exitStatus: '4', returnCode: 4 });
      expect({ digests: outputDigests(join(cwd, 'out')), counts: countsOf(json()) }).toEqual(clean);
    },
  };

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'zbatch-test-'));
    Object.assign(day, { input: join(folder, 'in'), output: join(folder, 'out') });
    run(runArgs(join(cardPosting, 'jobs/generate.ts'), { transactions }));
    const counts = countsOf(run(day.args()));
    expect(counts).toHaveProperty('post', { read: transactions, written: transactions });
    clean = { counts, digests: outputDigests(day.output) };
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return day;
}
