// What each released version stored must open and restart. scripts/store-fixture.mjs writes the fixtures.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { createJobOperator } from '../../src/index.js';
import { rowsIn } from '../support/card-posting.js';
import { zbatch } from '../support/cli.js';
import { writeFiles } from '../support/folders.js';
import { numbers } from '../support/jobs.js';

const FIXTURES = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.json.gz'));
const ALL = numbers(20);

/** The files name their folder, so they are given another whose name is as long. No other byte changes. */
function unpack(fixture: string): string {
  const { parent: original, files } = JSON.parse(gunzipSync(readFileSync(join(import.meta.dirname, fixture))));
  const parent = mkdtempSync(original.slice(0, -6));
  const folder = join(parent, 'nightly');
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  for (const [name, content] of Object.entries<string>(files))
    writeFiles(folder, { [name]: Buffer.from(content.replaceAll(original, parent), 'latin1') });
  return folder;
}

test.each(FIXTURES)('the jobs in %s restart, and each record takes effect once', async (fixture) => {
  const folder = unpack(fixture);
  const command = (...args: string[]) => zbatch(folder, args);
  const idsIn = (name: string) =>
    readFileSync(join(folder, name), 'utf8')
      .match(/(?<=^|^\{"id":)\d+/gm)
      .map(Number);
  const idsOf = (table: string) => rowsIn(join(folder, 'data.db'), `SELECT id FROM ${table} ORDER BY id`).flat();

  expect((await command('logs', '2')).stdout).toContain('Stopped at 17.');
  const read = [];
  for (const instance of ['1', '2', '3', '4']) {
    const { batchStatus, steps, error } = (await command('restart', instance, '--json')).json();
    expect(error).toBeNull();
    read.push([batchStatus, steps[0].balance.read]);
  }

  expect(read).toEqual([6, 4, 4, 12].map((count) => ['COMPLETED', count]));
  const sound = ALL.filter((id) => id !== 6);
  expect([idsOf('from_records'), idsIn('out.jsonl'), idsIn('out.txt')]).toEqual([ALL, ALL, ALL]);
  expect([idsOf('from_csv'), idsIn('out.csv')]).toEqual([sound, sound]);

  expect((await command('rejects', '4', '--json')).json()).toMatchObject([{ raw: '6,six,************0016' }]);
  const exported = await command('rejects', '4', '--format', 'raw', '--reveal', 'test');
  expect(exported.stdout).toBe('id,amount,card\n6,six,4000000000000016\n');
  expect((await command('run', 'csv', '-p', 'day=2026-01-02')).stderr).toContain('ZBT6601E');

  const operator = await createJobOperator({ application: folder, home: join(folder, '.zbatch') });
  onTestFinished(() => operator.close());
  const [{ executionId }] = await operator.getJobExecutions(2);
  expect(`${(await operator.getStepExecutions(executionId))[0].persistentUserData.sum}`).toBe('210');
});
