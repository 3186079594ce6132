import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cobolBatchlet } from '../../src/index.js';
import { runJob } from '../../src/testing/index.js';
import { rowsIn } from '../support/card-posting.js';
import { artifactXml, useLibrary } from '../support/cobol.js';
import { artifactContext } from '../support/context.js';
import { tempFolder } from '../support/folders.js';
import { jobXml } from '../support/job-xml.js';

const library = useLibrary('NIGHTLY', 'LISTING');
const dataSource = 'sqlite:runs.db';
const NIGHTLY = { program: 'NIGHTLY', library, 'dd.INFILE': 'in.txt', 'dd.OUTFILE': 'out.dat', 'dd.SYSIN': 'cards' };

async function run(parm: string, properties = {}) {
  const folder = tempFolder({ 'in.txt': 'abc\nde\n', cards: 'FIRST CARD\n' });
  const xml = jobXml(
    `<step id="create" next="run">${artifactXml('batchlet', 'sqlBatchlet', { dataSource, statement: 'CREATE TABLE runs (n INTEGER)' })}</step>`,
    `<step id="run">${artifactXml('batchlet', 'cobolBatchlet', { ...NIGHTLY, dataSource, parm: "#{jobParameters['parm']}", ...properties })}</step>`,
  );
  return {
    result: await runJob(xml, { folder, parameters: { parm } }),
    output: () => readFileSync(join(folder, 'out.dat'), 'utf8'),
    runs: () => rowsIn(join(folder, 'runs.db'), 'SELECT n FROM runs'),
  };
}

test('a main program gets its files, SYSIN and PARM, and its RETURN-CODE is the exit status', async () => {
  const { result, output } = await run('WARN', { successCodes: '0-4' });
  expect(result.step('run')).toMatchObject({ batchStatus: 'COMPLETED', exitStatus: '4' });
  expect(output()).toBe('1abc2de ');
  expect(result.log.join('\n')).toContain('CARD FIRST CARD');
});

test('a failed program runs again from its beginning, and its SQL takes effect once', async () => {
  const { result, output, runs } = await run('SQL,FAIL');
  expect(result.step('run')).toMatchObject({ batchStatus: 'FAILED', exitStatus: '256' });
  expect(runs()).toEqual([]);
  expect((await result.restart({ parameters: { parm: 'SQL' } })).batchStatus).toBe('COMPLETED');
  expect([output(), runs()]).toEqual(['1abc2de ', [[2]]]);
});

test.each([
  ['CRASH', {}, /ZBT9617E.*NIGHTLY used a bad address/],
  ['RUN', { 'dd.OUTFILE': '' }, /ZBT9616E.*no-dd-property-for\/OUTFILE/],
  ['RUN', { 'dd.INFILE': 'absent.txt' }, /ZBT9616E.*status = 35.*absent.txt/],
  ['RUN', { program: 'ABSENT' }, /ZBT9612E/],
  ['RUN', { 'dd.A=B': 'x' }, /ZBT9635E/],
])('%s with %j fails the step with the cause', async (parm, properties, cause) => {
  expect((await run(parm, properties)).result.failure).toMatch(cause);
});

test('SORT reads and writes its DD names', async () => {
  const { result, output } = await run('SORT', { program: 'LISTING' });
  expect([result.batchStatus, output()]).toEqual(['COMPLETED', 'de abc']);
});

const FULL = { 'dd.OUTFILE': '/dev/full' };

test.each([
  ['CLOSE', FULL, /last records of file LINES-OUT could not be written \(No space/],
  ['LEAVE OPEN', FULL, /last records of file LINES-OUT could not be written/],
  ['SORT', FULL, /could not write file RECORDS-OUT \(status = 34/],
  ['SORT', { 'dd.INFILE': 'absent.txt' }, /could not open file IN-FILE \(status = 35/],
  ['SORT', { 'dd.OUTFILE': '' }, /could not open file RECORDS-OUT/],
])('%s with %j, which GnuCOBOL passes over, fails the step', async (parm, properties, cause) => {
  expect((await run(parm, { program: 'LISTING', ...properties })).result.failure).toMatch(cause);
});

test('a stop ends a program that would run for ever', async () => {
  const stop = new AbortController();
  const log = { info: (line: string) => line === 'SPINNING' && stop.abort(), warn() {} };
  const properties = { program: 'NIGHTLY', library, parm: 'SPIN', 'dd.INFILE': 'DUMMY', 'dd.OUTFILE': 'DUMMY' };
  const batchlet = await cobolBatchlet(artifactContext(properties, { log, signal: stop.signal }));
  expect([await batchlet.process(), stop.signal.aborted]).toEqual([undefined, true]);
});
