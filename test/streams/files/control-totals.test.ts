import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { csvReader } from '../../../src/streams/csv/csv-reader.js';
import { textReader } from '../../../src/streams/text/text-reader.js';
import { textWriter } from '../../../src/streams/text/text-writer.js';
import { artifactContext } from '../../support/context.js';
import { checkpointAfter, fatal, inputFile, readContent } from '../../support/file-streams.js';
import { tempFolder } from '../../support/folders.js';
import { readAll, writeAll } from '../../support/stream-conformance.js';

const trailerRecord = 'T,{count},{sum(sum)}';
const body = 'id,note,day,sum\n1,a,,1.50\n2,b,,2.25\n';

async function writeText(lines, properties, segments = {}) {
  const context = artifactContext({ path: join(tempFolder(), 'out'), ...properties });
  await writeAll(textWriter, { ...context, segments: { ...context.segments, ...segments } }, lines);
  return readFileSync(context.properties.path, 'utf8');
}

test.each([
  ['count', `${body}T,3,3.75\n`, 'record count as 3, but the records come to 2'],
  ['sum', `${body}T,2,3.76\n`, 'sum of sum as 3.76, but the records come to 3.75'],
  ['last record', body, 'Line 3 .* should be the trailer record'],
  ['length', '', 'has no trailer record'],
  ['amount', `${body}3,c,,x\nT,3,3.75\n`, 'cannot be verified.* line 4'],
])('a wrong %s is found on opening, before any item', async (_, content, message) => {
  const reader = csvReader(artifactContext({ path: inputFile(content), trailerRecord }));
  await expect(reader.open(null)).rejects.toSatisfy(fatal(message));
});

test.each(['T,2,3.75', 'T,2,3.750,\r\n\r\n'])('the trailer %j is verified and is no item', async (trailer) => {
  const logged = [];
  expect(await readContent(csvReader, body + trailer, { trailerRecord }, logged)).toHaveLength(2);
  expect(logged.at(-1)).toMatch('hold: 2 records, sum of sum 3.75');
});

test('a record that is bad in another column still counts, and can be skipped', async () => {
  const items = await readContent(csvReader, `${body}x,c,,1\nT,3,4.75\n`, { trailerRecord, types: 'id:integer' });
  expect(items[2]).toMatch('"id" is "x"');
});

test('a header record may hold the totals, and must be what the job expects', async () => {
  const headerRecord = 'H{*}/{count+1:3}';
  expect(await readContent(textReader, 'H2024/003\na\nb\n', { headerRecord })).toEqual(['a', 'b']);
  await expect(readContent(textReader, 'H2024/003\na\n', { headerRecord })).rejects.toThrow('header record of');
  await expect(readContent(textReader, 'a\n', { headerRecord })).rejects.toThrow('should be the header record');
});

test('a file that is repaired after the checkpoint is verified again', async () => {
  const path = inputFile(`${body}T,2,3.75\n`);
  const checkpoint = await checkpointAfter(csvReader, { path, trailerRecord }, 1);
  const resume = () => readAll(csvReader, artifactContext({ path, trailerRecord }), checkpoint);
  writeFileSync(path, `${body}3,c,,1\nT,2,3.75\n`);
  await expect(resume()).rejects.toThrow('record count');
  writeFileSync(path, `${body}3,c,,1\nT,3,4.75\n`);
  expect((await resume()).map(({ id }) => id)).toEqual(['2', '3']);
});

test('fixed-width totals are written and read by the same template', async () => {
  const properties = { trailerRecord: 'T{count+1:4}{sum(2-6):7v2}|{sum(2-6):.3}' };
  const content = await writeText(['a 1.50', 'b-4.25'], properties);
  expect(content).toBe('a 1.50\nb-4.25\nT0003-000275|-2.750\n');
  expect(await readContent(textReader, content, properties)).toEqual(['a 1.50', 'b-4.25']);
});

test('a total is never cut to fit', async () => {
  await expect(writeText(['100'], { trailerRecord: '{sum(1-3):2}' })).rejects.toThrow('100 does not fit');
  await expect(writeText(['1.5'], { trailerRecord: '{sum(1-3):5v0}' })).rejects.toThrow('1.5 does not fit');
});

test('a line break cannot add a record that the trailer does not count', async () => {
  await expect(writeText(['a\nb'], { trailerRecord: '{count}' })).rejects.toThrow('line break');
});

test('braces in a job parameter stay text', async () => {
  const pieces = [
    { text: '{count}', origin: 'jobParameters' },
    { text: ' {count}', origin: 'definition' },
  ];
  expect(await writeText([], { trailerRecord: '{count} {count}' }, { trailerRecord: pieces })).toBe('{count} 0\n');
});

test.each([
  { trailerRecord: '{sum}' },
  { trailerRecord: '{sum(a)}' },
  { trailerRecord: '{*}' },
  { headerRecord: '{count}' },
])('a writer refuses %o', async (properties) => {
  await expect(writeText([], properties)).rejects.toThrow('but must be');
});
