import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fileRangeMapper, partitionProperty, step, textReader, textWriter } from '../../src/index.js';
import { tempFolder } from '../support/folders.js';
import { runOne } from '../support/jobs.js';

const PLAN = [
  { input: 'north.txt', region: 'north', country: 'uk' },
  { input: 'south.txt', region: 'south', country: 'uk' },
];
const inputs = () => tempFolder({ 'north.txt': 'a\nb\n', 'south.txt': 'c\n' });
const logged = (run, id) => run.log.filter((line) => line.startsWith(id));
const copyTo = (writer, name) =>
  step('s')
    .read(textReader, { path: partitionProperty('input') })
    .write(writer, { path: `out-${partitionProperty(name)}.txt` })
    .partitions(PLAN, { threads: 1 });

test.each(['country', 'regoin'])(
  'one output for two partitions, by way of %s, is refused before any runs',
  async (name) => {
    const folder = inputs();
    const { failure } = await runOne(copyTo(textWriter, name), { folder });
    expect(failure).toMatch(/ZBT3040E: Partitions 0 and 1 .*out-(uk)?\.txt/);
    expect(readdirSync(folder).sort()).toEqual(['north.txt', 'south.txt']);
  },
);

test("for the application's own writer it is a warning", async () => {
  const run = await runOne(
    copyTo(() => ({ writeItems() {} }), 'country'),
    { folder: inputs() },
  );
  expect([run.batchStatus, logged(run, 'ZBT3041W').length]).toEqual(['COMPLETED', 1]);
});

test('partitions with files of their own get no warning', async () => {
  const folder = inputs();
  const run = await runOne(copyTo(textWriter, 'region'), { folder });
  expect(run.log.filter((line) => /^ZBT\d+W/.test(line))).toEqual([]);
  expect(readFileSync(join(folder, 'out-south.txt'), 'utf8')).toBe('c\n');
});

test('partitions that all read the whole of one file get a warning', async () => {
  const copy = step('s').read(textReader, { path: 'north.txt' }).write(textWriter, { path: 'out.txt' });
  const warnings = async (builder) => logged(await runOne(builder, { folder: inputs() }), 'ZBT5410W');
  expect(await warnings(copy.partitions(3))).toEqual([expect.stringMatching(/3 partitions reads all of .*north\.txt/)]);
  expect(await warnings(copy.mapper(fileRangeMapper, { partitions: 2 }))).toEqual([]);
});
