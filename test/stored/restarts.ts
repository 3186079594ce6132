import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { createJobOperator } from '../../src/index.js';
import { zbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { numbers } from '../support/jobs.js';

const ALL = numbers(20);

/** Restarts a fixture's four jobs. With no `repository`, it is that of the folder's home. */
export async function expectRestarts(folder: string, dataSource: string, repository?: string) {
  const data = connectTo(dataSource);
  const command = (...args: string[]) => zbatch(folder, [...args, ...(repository ? ['--repository', repository] : [])]);
  const idsIn = (name: string) =>
    readFileSync(join(folder, name), 'utf8')
      .match(/(?<=^|^\{"id":)\d+/gm)
      .map(Number);
  const idsOf = async (table: string) => (await data.query(`SELECT id FROM ${table} ORDER BY id`)).map(({ id }) => id);

  expect((await command('logs', '2')).stdout).toContain('Stopped at 17.');
  const read = [];
  for (const instance of ['1', '2', '3', '4']) {
    const { batchStatus, steps, error } = (await command('restart', instance, '--json')).json();
    expect(error).toBeNull();
    read.push([batchStatus, steps[0].balance.read]);
  }

  expect(read).toEqual([6, 4, 4, 12].map((count) => ['COMPLETED', count]));
  const sound = ALL.filter((id) => id !== 6);
  expect([await idsOf('from_records'), idsIn('out.jsonl'), idsIn('out.txt')]).toEqual([ALL, ALL, ALL]);
  expect([await idsOf('from_csv'), idsIn('out.csv')]).toEqual([sound, sound]);

  expect((await command('rejects', '4', '--json')).json()).toMatchObject([{ raw: '6,six,************0016' }]);
  const exported = await command('rejects', '4', '--format', 'raw', '--reveal', 'test');
  expect(exported.stdout).toBe('id,amount,card\n6,six,4000000000000016\n');
  expect((await command('run', 'csv', '-p', 'day=2026-01-02')).stderr).toContain('ZBT6601E');

  const operator = await createJobOperator({ application: folder, home: join(folder, '.zbatch'), repository });
  onTestFinished(() => operator.close());
  const [{ executionId }] = await operator.getJobExecutions(2);
  expect(`${(await operator.getStepExecutions(executionId))[0].persistentUserData.sum}`).toBe('210');
}
