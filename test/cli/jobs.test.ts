import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startZbatch, zbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { jobXml, stepXml } from '../support/job-xml.js';
import { ALL, sampleApplication } from '../support/sample-application.js';

const FAILING = 'module.exports = { artifacts: { fail: () => ({ process() { throw new Error(); } }) } };';

/** The exit code and the one JSON document. */
async function json(folder: string, ...args: string[]) {
  const { code, json } = await zbatch(folder, [...args, '--json']);
  return [code, json()];
}

test('a job fails, shows why, restarts from another folder with its parameters, and is purged', async () => {
  const { folder, output } = sampleApplication();
  const steps = [{ stepName: 'copy', batchStatus: 'FAILED', metrics: { READ_COUNT: 4, ROLLBACK_COUNT: 1 } }];
  const failed = { instanceId: 1, executionId: 1, batchStatus: 'FAILED', exitStatus: 'FAILED', steps };
  expect(await json(folder, 'run', 'copy', '-p', 'at=6', '-p', 'trouble=throw')).toMatchObject([1, failed]);
  expect((await zbatch(folder, ['status', '1'])).stdout).toContain('out of order\nWhile processing record 6');

  const [elsewhere, home] = [tempFolder(), ['--home', join(folder, '.zbatch')]];
  const completed = { executionId: 2, batchStatus: 'COMPLETED', parameters: { at: '99', trouble: 'throw' } };
  expect(await json(elsewhere, 'restart', '1', '-p', 'at=99', ...home)).toMatchObject([0, completed]);
  expect([output(), readdirSync(elsewhere)]).toEqual([ALL, []]);

  expect(await json(folder, 'jobs')).toMatchObject([0, [{ jobName: 'copy', batchStatus: 'COMPLETED', executions: 2 }]]);
  const resumed = expect.arrayContaining([expect.stringContaining('resumes after record 4')]);
  expect(await json(folder, 'logs', '1', '--execution', '2')).toEqual([0, resumed]);
  expect(await json(folder, 'restart', '1')).toMatchObject([2, { error: { id: 'ZBT6107E' } }]);
  expect(await json(folder, 'purge', '1')).toEqual([0, { instanceId: 1, purged: true }]);
  expect(await json(folder, 'status', '1')).toMatchObject([2, { error: { id: 'CWWKY0151E' } }]);
});

test("Compute Grid's id names a job too, but never one of another name", async () => {
  const { folder } = sampleApplication();
  expect((await zbatch(folder, ['jobs'])).stderr).toMatch(/^ZBT8010I.*--server/);
  await zbatch(folder, ['run', 'copy', '-p', 'at=6', '-p', 'trouble=throw']);
  expect(await zbatch(folder, ['purge', 'other:000001'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('other:1'),
  });
  expect(await json(folder, 'restart', 'copy:000001', '-p', 'at=99')).toMatchObject([0, { executionId: 2 }]);
});

test('a job that cannot be restarted says so', async () => {
  const xml = jobXml(stepXml('a')).replace('<job ', '<job restartable="false" ');
  const folder = tempFolder({ 'once.xml': xml.replace(/ref="\w+"/, 'ref="fail"'), 'index.js': FAILING });
  expect((await zbatch(folder, ['run', 'once.xml'])).stderr).toContain('It cannot be restarted. Submit it again');
});

test.each([
  ['stop', 6],
  ['cancel', 4],
])('%s from another process ends a run with exit code 3', async (command, kept) => {
  const { folder, holders, output } = sampleApplication();
  const running = json(folder, 'run', 'copy', '-p', 'at=6');
  await holders();
  expect(await json(folder, command, '1', '--wait')).toMatchObject([0, { batchStatus: 'STOPPED' }]);
  expect([await running, output()]).toMatchObject([[3, { batchStatus: 'STOPPED' }], ALL.slice(0, kept)]);
  expect(await json(folder, 'abandon', '1')).toMatchObject([0, { batchStatus: 'ABANDONED' }]);
});

test('suspend and resume reach a running job, which cannot be purged, and logs can follow it', async () => {
  const { folder, holders, release, output } = sampleApplication();
  const running = zbatch(folder, ['run', 'copy', '-p', 'at=6']);
  await holders();
  const following = startZbatch(folder, ['logs', '1', '--follow']);
  expect(await json(folder, 'suspend', '1')).toMatchObject([0, { suspended: true }]);
  expect(await json(folder, 'purge', '1')).toMatchObject([2, { error: { id: 'ZBT6112E' } }]);
  release();
  await following.printed(/is suspended at a checkpoint/);
  expect(output()).toHaveLength(8);
  expect(await json(folder, 'resume', '1')).toMatchObject([0, { suspended: false }]);
  expect((await running).stdout).toMatch(/copy +COMPLETED +20 +20 +0 +0 +6/);
  expect((await following.ended).stdout).toContain('Job copy ended with batch status COMPLETED');
});

test('Ctrl-C stops at a checkpoint, and the command that it prints resumes', async () => {
  const { folder, holders, output } = sampleApplication();
  const { child, ended } = startZbatch(folder, ['run', 'copy', '-p', 'at=6', '--home', 'state']);
  await holders();
  child.kill('SIGINT');
  const { code, stderr } = await ended;
  expect([code, output()]).toEqual([3, ALL.slice(0, 6)]);
  await zbatch(folder, /To resume: zbatch (.*)/.exec(stderr)[1].split(' '));
  expect(output()).toEqual(ALL);
});

test('a second Ctrl-C ends a job that does not stop', async () => {
  const { folder, holders } = sampleApplication();
  const { child, ended, printed } = startZbatch(folder, ['run', 'copy', '-p', 'at=6', '-p', 'trouble=deaf']);
  await holders();
  child.kill('SIGINT');
  await printed(/Press Ctrl-C again/);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringMatching(/ZBT7008E.*To resume/s) });
});

test("what a job prints stays out of --json, and --return-code exits with the job's own", async () => {
  const folder = tempFolder({
    'late.ts': `import { job, step } from 'zbatch';
      const say = () => ({ process: (): void => console.log('hello') });
      export default job('late').steps(step('say').batchlet(say).endOn('*', { exitStatus: '4 LATE' }));`,
  });
  const { code, json, stderr } = await zbatch(folder, ['run', 'late.ts', '--json', '--return-code']);
  expect([code, json().returnCode, stderr]).toEqual([4, 4, 'hello\n']);
});

test.each([
  [['run', 'missing.xml'], 'ZBT6103E'],
  [['run', 'x', '-p', 'novalue'], 'ZBT8001E'],
  [['run', 'x', '--limit', '3'], 'ZBT8003E'],
  [['stop', 'one'], 'ZBT8001E'],
  [['jobs', '--offset', 'one'], 'ZBT8001E'],
])('%j exits 2', async (args, id) => {
  expect(await json(tempFolder(), ...args)).toMatchObject([2, { error: { id } }]);
});

test('lists are paged with --offset, or with --skip', async () => {
  const { folder } = sampleApplication();
  for (const _ of [1, 2, 3]) await zbatch(folder, ['run', 'copy']);
  for (const flag of ['--offset', '--skip'])
    expect(await json(folder, 'jobs', flag, '1', '--limit', '1')).toMatchObject([0, [{ instanceId: 2 }]]);
});

test('a dry run shows what would be written, and keeps nothing', async () => {
  const { folder } = sampleApplication();
  const database = connectTo(`sqlite:${folder}/real.db`);
  await database.execute('CREATE TABLE other (n INTEGER)');
  for (const args of [['copy'], ['load'], ['load', '-p', 'url=sqlite:real.db']]) {
    const { code, stderr } = await zbatch(folder, ['run', ...args, '--dry-run', '--limit', '2']);
    expect([code, stderr.match(/would write .*/g)]).toEqual([0, ['would write {"n":1}', 'would write {"n":2}']]);
  }
  expect(['out.txt', 'data.db', '.zbatch'].filter((name) => existsSync(join(folder, name)))).toEqual([]);
  expect(await database.query('SELECT name FROM sqlite_schema')).toEqual([{ name: 'other' }]);
});
