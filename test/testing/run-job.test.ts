import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { JobStartException, job, jobProperty, parameter, step } from '../../src/index.js';
import {
  checkReaderRestart,
  checkWriterRestart,
  collectingWriter,
  listReader,
  runJob,
  runStep,
} from '../../src/testing/index.js';
import { zbatch } from '../support/cli.js';
import { projectRoot, tempFolder, writeFiles } from '../support/folders.js';
import { jobXml, stepXml } from '../support/job-xml.js';
import { Bad, doing, numbers, raise, stepNames } from '../support/jobs.js';

const application = { artifacts: { work: () => ({ process: () => 'DONE' }) } };
const copying = (out, id = 'copy') =>
  step(id)
    .read(listReader(numbers(10)))
    .write(out)
    .itemCount(3);

test('takes a job as text, a path, a URL, a name or a builder', async () => {
  const xml = jobXml(stepXml('only'));
  const folder = tempFolder({ 'jobs/nightly.xml': xml });
  const built = job('built').steps(step('only').batchlet('work'));
  const options = { application: { ...application, jobs: [built] }, folder };
  const url = pathToFileURL(join(folder, 'jobs/nightly.xml'));
  for (const subject of [`\n  ${xml}`, 'jobs/nightly.xml', url, 'nightly', 'built', built]) {
    expect((await runJob(subject, options)).step('only').exitStatus).toBe('DONE');
  }
});

test('refuses a job that cannot start, with the cause', async () => {
  const attempt = runJob(jobXml(stepXml('only')).replace('work', 'wrok'), { application });
  await expect(attempt).rejects.toThrow(JobStartException);
  await expect(attempt).rejects.toThrow('Did you mean "work"');
  await expect(runJob('jobs/nightly.ts')).rejects.toThrow('Import it in the test');
});

test("runs one step alone, with its job's properties", async () => {
  const second = doing('second', ({ step }) => step.properties.day).properties({ day: jobProperty('day') });
  const nightly = job('nightly')
    .properties({ day: parameter('day') })
    .listener(() => ({ beforeJob: () => raise(new Bad()) }))
    .steps(doing('first'), second.failOn('*'), doing('third'));
  const run = await runStep(nightly, 'second', { parameters: { day: 'Monday' } });
  expect(run).toMatchObject({ batchStatus: 'COMPLETED', steps: [{ stepName: 'second', exitStatus: 'Monday' }] });
  expect(() => run.step('first')).toThrow('Those that did: second');
  await expect(runStep(nightly, 'secnod')).rejects.toThrow('Did you mean "second"');
});

test('gives the error as thrown, the failure as shown, and the log', async () => {
  const error = new Bad('no funds');
  const run = await runStep(doing('pay', ({ log }) => raise(log.info('paying') ?? error)));
  expect(run.error).toBe(error);
  expect(run).toMatchObject({ batchStatus: 'FAILED', returnCode: 12, failure: 'Bad: no funds' });
  expect(run.log).toContain('paying');
});

test.each(['read', 'write'])('fails after the %s of any item, past skip and retry, and restarts', async (after) => {
  for (const item of numbers(10)) {
    const out = collectingWriter();
    const tolerant = copying(out).skip(Error).retry(Error);
    const failed = await runStep(tolerant, { failAt: { item, after } });
    const committed = Math.floor((item - 1) / 3) * 3;
    expect([failed.batchStatus, failed.step('copy').balance.written]).toEqual(['FAILED', committed]);
    expect((await failed.restart()).step('copy').balance.read).toBe(10 - committed);
    expect(out.items).toEqual(numbers(10));
  }
});

test('stops at an item of a named step', async () => {
  const [first, second] = [collectingWriter(), collectingWriter()];
  const nightly = job('nightly').steps(copying(first, 'first'), copying(second, 'second'));
  const stopped = await runJob(nightly, { stopAt: { step: 'second', item: 5 } });
  expect([stopped.batchStatus, first.items, second.items]).toEqual(['STOPPED', numbers(10), numbers(5)]);
  expect(stepNames(await stopped.restart())).toEqual(['second']);
  expect(second.items).toEqual(numbers(10));
});

test('says so when the planned failure never happened', async () => {
  await expect(runStep(copying(collectingWriter()), { failAt: 11 })).rejects.toThrow(/never read that far.*COMPLETED/);
});

test('its list reader and collecting writer resume from every checkpoint', async () => {
  const out = collectingWriter();
  await expect(checkReaderRestart(listReader(numbers(4)))).resolves.toBeUndefined();
  await expect(checkWriterRestart(out, { items: numbers(4), output: () => out.items })).resolves.toBeUndefined();
});

function install(folder: string) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(projectRoot, join(folder, 'node_modules/zbatch'));
  symlinkSync(join(projectRoot, 'node_modules/vitest'), join(folder, 'node_modules/vitest'));
  return (...args: string[]) => execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
}

test("a new application's own tests pass under vitest", async () => {
  const folder = tempFolder();
  await zbatch(folder, ['init', '.']);
  const report = install(folder)('node_modules/vitest/vitest.mjs', 'run', '--reporter=json');
  expect(JSON.parse(report)).toMatchObject({ success: true, numPassedTests: 2 });
});

test("the manual's example passes under node:test, and lets the process end", () => {
  const folder = tempFolder();
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(projectRoot, 'docs/testing.md'), 'utf8'));
  writeFiles(folder, { 'example.test.mjs': example });
  expect(install(folder)('--test-reporter=tap', 'example.test.mjs')).toContain('# pass 1\n# fail 0');
});
