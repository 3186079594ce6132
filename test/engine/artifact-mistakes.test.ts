import { expect, test } from 'vitest';
import { Decimal, step, textReader } from '../../src/index.js';
import { collectingWriter } from '../../src/testing/index.js';
import { tempFolder } from '../support/folders.js';
import { doing, runOne } from '../support/jobs.js';

const warningsOf = (run) => run.log.filter((line) => line.startsWith('ZBT3042W'));

test('a misspelt optional method is named, in an object and in a class', async () => {
  class Audit {
    afterstep() {}
  }
  const reader = () => ({ readItem: () => null, checkPointInfo: () => 1 });
  const run = await runOne(
    step('s')
      .read(reader)
      .write(collectingWriter())
      .listener(() => new Audit()),
  );
  expect(warningsOf(run)).toEqual([
    expect.stringMatching(/afterstep\(\).*Did you mean afterStep\(\)/),
    expect.stringMatching(/checkPointInfo\(\).*Did you mean checkpointInfo\(\)/),
  ]);
});

test('helper methods beside the real ones are left alone', async () => {
  const writer = () => ({ writeItems() {}, writeItem() {}, opened() {}, closeAll() {} });
  expect(
    warningsOf(
      await runOne(
        step('s')
          .read(() => ({ readItem: () => null }))
          .write(writer),
      ),
    ),
  ).toEqual([]);
});

test('a class in place of a factory is explained', async () => {
  class Archive {
    process() {}
  }
  expect((await runOne(step('s').batchlet(Archive))).failure).toMatch(/ZBT3043E.*new YourClass/);
});

test('a rejection with no reason says so', async () => {
  expect((await runOne(doing('s', () => Promise.reject()))).failure).toMatch(/ZBT3044E.*threw undefined/);
});

test('a bad value that a factory meets names its artifact', async () => {
  const { failure } = await runOne(
    step('s').batchlet(({ properties }) => Decimal.from(properties.bonus), { bonus: '5,00' }),
  );
  expect(failure).toMatch(/'5,00'.*\nWhile making artifact "s\/batchlet"/);
});

test('a missing file is told once', async () => {
  const copy = step('s').read(textReader, { path: 'missing.txt' }).write(collectingWriter());
  expect((await runOne(copy, { folder: tempFolder() })).failure).toMatch(/^ZBT5001E: .*missing\.txt.*\(ENOENT\)$/);
});

test("the log shows the application's line behind one of our own errors, and none of our lines", async () => {
  const { log } = await runOne(doing('s', () => Decimal.from('lots')));
  const frames = log.find((line) => line.includes('ZBT1001E')).match(/^\s+at .*/gm);
  expect(frames[0]).toContain('artifact-mistakes.test.ts');
  expect(frames.filter((frame) => frame.includes('/src/'))).toEqual([]);
});
