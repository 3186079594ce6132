import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { csvWriter, recordReader, recordWriter, textWriter } from '../../../src/index.js';
import { zbatch } from '../../support/cli.js';
import { artifactContext } from '../../support/context.js';
import { fatal, inputFile, partitionContext } from '../../support/file-streams.js';
import { tempFolder } from '../../support/folders.js';
import { jobXml } from '../../support/job-xml.js';
import { readAll, writeAll } from '../../support/stream-conformance.js';

const content = (path: string) => readFileSync(path, 'utf8');
const append = (factory, properties, ...chunks) =>
  writeAll(factory, artifactContext({ ...properties, append: 'true' }), ...chunks);

function opened(path: string, checkpoint = null, job = {}, step = {}) {
  const context = artifactContext({ path, append: 'true' }, { step });
  Object.assign(context.job, job);
  const writer = textWriter(context);
  writer.open(checkpoint);
  return {
    commit(...lines: string[]) {
      writer.writeItems(lines);
      return writer.checkpointInfo();
    },
    end(status: string) {
      context.step.batchStatus = status;
      writer.close();
    },
  };
}

test.each([
  ['a,b\r\n1,2\r\n', 'a,b\r\n1,2\r\n3,4\n'],
  ['\ufeffa,b\n1,2', '\ufeffa,b\n1,2\n3,4\n'],
  ['', 'a,b\n3,4\n'],
])('rows follow %j', async (before, after) => {
  const path = inputFile(before);
  await append(csvWriter, { path }, [{ a: 3, b: 4 }]);
  expect([content(path), readdirSync(dirname(path))]).toEqual([after, ['input']]);
});

test.each([
  ['b,a\n2,1\n', 'first line is not a,b'],
  ['a,b,c\n', 'first line is not a,b'],
  [Buffer.from('\ufeffa,b\n', 'utf16le'), 'not in utf-8'],
])('rows do not follow %j', async (before, cause) => {
  await expect(append(csvWriter, { path: inputFile(before) }, [{ a: 3, b: 4 }])).rejects.toSatisfy(fatal(cause));
});

test.each(['F', 'V', 'VB', 'text'])(
  '%s records follow whole records, in a file that is made if missing',
  async (recfm) => {
    const properties = { path: join(tempFolder(), 'new/out'), copybook: inputFile('01 A PIC XX.'), recfm };
    await append(recordWriter, properties, [{ A: 'a' }], [{ A: 'b' }]);
    await append(recordWriter, properties, [{ A: 'c' }]);
    expect((await readAll(recordReader, artifactContext(properties))).map(({ A }) => A)).toEqual(['a', 'b', 'c']);
    if (recfm === 'text') return;
    writeFileSync(properties.path, readFileSync(properties.path).subarray(0, -1));
    await expect(append(recordWriter, properties, [{ A: 'd' }])).rejects.toSatisfy(fatal(/whole number|truncated/));
  },
);

test('another job waits for one that has not finished, unless the file is removed', () => {
  const path = inputFile('old\n');
  const first = opened(path);
  first.commit('one');
  first.end('FAILED');
  expect(() => opened(path, null, { instanceId: 2 })).toThrow(/job instance 1 .* after the first 4 bytes/);
  rmSync(path);
  const second = opened(path, null, { instanceId: 2 });
  second.commit('two');
  second.end('COMPLETED');
  expect(content(path)).toBe('two\n');
});

test.each(['FAILED', 'COMPLETED'])('a restart does not cut off what was added after the writer had %s', (status) => {
  const path = inputFile('old\n');
  const first = opened(path);
  const checkpoint = first.commit('one');
  first.end(status);
  appendFileSync(path, 'foreign\n');
  expect(() => opened(path, checkpoint)).toThrow('has grown since this step left it at 8 bytes');
  expect(content(path)).toBe('old\none\nforeign\n');
});

test('an owner that wakes damages neither the file nor the note of its successor', () => {
  const path = inputFile('old\n');
  const frozen = opened(path);
  frozen.commit('never committed');
  const checkpoint = opened(path, null, { executionId: 2 }, { earlierOwnerMayBeAlive: true }).commit('new'.repeat(20));
  frozen.commit('late');
  frozen.end('FAILED');
  opened(path, checkpoint, { executionId: 3 }).end('COMPLETED');
  expect(content(path)).toBe(`old\n${'new'.repeat(20)}\n`);
});

test('what is about a whole file is refused', async () => {
  const path = inputFile('');
  await expect(append(textWriter, { path, trailerRecord: 'T' })).rejects.toThrow('about a whole file');
  const context = partitionContext({ path, append: 'true' }, { partitions: 2 }, 0);
  await expect(writeAll(textWriter, context)).rejects.toThrow('Partitions cannot append');
});

test.each(['after-flush:1', 'closed'])('a job that is killed at %s appends each line once', async (fault) => {
  const job = jobXml(`<step id="add"><chunk item-count="2">
    <reader ref="textReader"><properties><property name="path" value="in"/></properties></reader>
    <writer ref="textWriter"><properties>
      <property name="path" value="out"/><property name="append" value="true"/>
    </properties></writer></chunk></step>`);
  const folder = tempFolder({ 'jobs/add.xml': job, in: 'a\nb\nc\n', out: 'old' });
  expect((await zbatch(folder, ['run', 'jobs/add.xml'], { ZBATCH_FAULT: fault })).code).toBe(1);
  const restarted = await zbatch(folder, ['restart', '1']);
  expect([restarted.code, content(join(folder, 'out'))], restarted.stderr).toEqual([0, 'old\na\nb\nc\n']);
});
