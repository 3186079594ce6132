import { existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { joinWriterOutput } from '../../../src/engine/join-writer-output.js';
import { builtIns } from '../../../src/streams/built-ins.js';
import { artifactContext } from '../../support/context.js';
import { inputFile, partitionContext, planFor, writeParts } from '../../support/file-streams.js';
import { tempFolder } from '../../support/folders.js';
import { readAll, writeAll } from '../../support/stream-conformance.js';

const { csvReader, csvWriter, textReader } = builtIns;
const trailerRecord = 'T,{count},{sum(sum)}';

async function readRanges(ref: string, properties, plan) {
  const ranges = [];
  for (let index = 0; index < plan.partitions; index++) {
    ranges.push(await readAll(builtIns[ref], partitionContext(properties, plan, index)));
  }
  return ranges;
}

test('the ranges of any CSV file hold each record once, with the same line numbers', async () => {
  const row = fc.constantFrom(
    '1;plain;1,5',
    '2;"a\n3;looks like a row;9\n";2',
    '3;5" Zoë;1.000',
    '4;"""\r\n";0',
    '',
    'x;bad;0',
  );
  const path = inputFile('');
  const property = fc.asyncProperty(
    fc.array(row, { maxLength: 20 }),
    fc.integer({ min: 1, max: 6 }),
    fc.constantFrom('utf8', 'latin1', 'utf16le'),
    fc.boolean(),
    async (rows, partitions, encoding, hasTrailer) => {
      const lines = ['id;text;sum', '0;first;0,5', ...rows];
      if (hasTrailer) lines.push(`T${rows.filter(Boolean).length + 1}`);
      writeFileSync(path, lines.join('\r\n'), encoding);
      const properties = { path, types: 'id:integer,sum:decimal', ...(hasTrailer && { trailerRecord: 'T{count}' }) };
      const ranges = await readRanges('csvReader', properties, await planFor('csvReader', properties, partitions));
      expect(ranges).toHaveLength(partitions);
      expect(ranges.flat()).toEqual(await readAll(csvReader, artifactContext(properties)));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 150 });
});

test.each(['textReader', 'jsonLinesReader'])('%s gets ranges of about equal size', async (ref) => {
  const properties = { path: inputFile('"a line of text"\r\n'.repeat(30_000)) };
  const ranges = await readRanges(ref, properties, await planFor(ref, properties, 3));
  expect(ranges.map(({ length }) => length)).toEqual([10_000, 10_000, 10_000]);
});

test('a partition resumes within its range, and a reader of another file reads all of that', async () => {
  const properties = { path: inputFile('a\nb\nc\nd\ne\nf\n') };
  const plan = await planFor('textReader', properties, 3);
  const reader = textReader(partitionContext(properties, plan, 1));
  reader.open(null);
  expect([reader.readItem(), reader.progress()]).toEqual(['c', 0.5]);
  expect(await readAll(textReader, partitionContext(properties, plan, 1), reader.checkpointInfo())).toEqual(['d']);
  reader.close();
  expect(await readAll(textReader, partitionContext({ path: inputFile('x\ny\n') }, plan, 1))).toEqual(['x', 'y']);
});

test('a restart keeps the stored ranges, and refuses a file that has changed under them', async () => {
  const properties = { path: inputFile('a\nb\nc\nd\n') };
  const plan = await planFor('textReader', properties, 2);
  utimesSync(properties.path, 1, 1);
  expect(await planFor('textReader', properties, 4, plan)).toBe(plan);
  for (const changed of ['a\nb\nc\nX\n', 'a\nb\nc\nd\ne\n']) {
    writeFileSync(properties.path, changed);
    await expect(planFor('textReader', properties, 2, plan)).rejects.toThrow('has changed since it was split');
    await expect(readRanges('textReader', properties, plan)).rejects.toThrow('has changed since it was split');
  }
});

test('a restart on a moved file keeps the ranges too', async () => {
  const plan = await planFor('textReader', { path: inputFile('a\nb\n') }, 2);
  const moved = { path: inputFile('a\nb\n') };
  const context = partitionContext(moved, await planFor('textReader', moved, 2, plan), 1);
  context.step.reader = { ref: 'textReader', properties: moved };
  expect(await readAll(textReader, context)).toEqual(['b']);
});

test('the mapper verifies the control totals before any partition starts', async () => {
  const properties = { path: inputFile('id,sum\n1,2\n2,3\nT,2,6\n'), trailerRecord };
  await expect(planFor('csvReader', properties, 2)).rejects.toThrow('as 6, but the records come to 5');
});

test('the mapper refuses a reader whose format it does not know', async () => {
  await expect(planFor('myReader', {}, 2)).rejects.toThrow('cannot split the input of myReader');
});

const shares = [
  [],
  [{ id: 'Zoë', sum: '1.5' }],
  [],
  [
    { id: 'b', sum: '2' },
    { id: 'c', sum: '0.25' },
  ],
];

test.each([
  ['csvWriter', { headerRecord: 'H', trailerRecord, encoding: 'utf-16' }, shares],
  ['csvWriter', { columns: 'id,sum', trailerRecord, atomic: 'true' }, [[], []]],
  ['jsonLinesWriter', { trailerRecord }, shares],
  ['textWriter', { trailerRecord: '{count}' }, [['a'], ['b', 'c']]],
])("%s's merged parts are a serial run's file, however often they are merged", async (ref, options, items) => {
  const folder = tempFolder({ merged: 'yesterday', 'merged.part-9': 'of an earlier plan' });
  const [serial, merged] = ['serial', 'merged'].map((name) => ({ path: join(folder, name), ...options }));
  await writeAll(builtIns[ref], artifactContext(serial), items.flat());
  const checkpoints = await writeParts(builtIns[ref], merged, items);
  for (let run = 0; run < 2; run++) {
    await builtIns[ref].joinPartitions(artifactContext(merged), checkpoints);
    expect(readFileSync(merged.path)).toEqual(readFileSync(serial.path));
    expect(readdirSync(folder).sort()).toEqual(['merged', 'serial']);
  }
});

test('a lost part is refused, also when an older output is there', async () => {
  const properties = { path: join(tempFolder({ out: 'id,sum\nold,0\n' }), 'out') };
  const checkpoints = await writeParts(csvWriter, properties, shares);
  rmSync(`${properties.path}.part-3`);
  await expect(csvWriter.joinPartitions(artifactContext(properties), checkpoints)).rejects.toThrow('part-3 is missing');
  expect(existsSync(`${properties.path}.part-1`)).toBe(true);
});

test('parts with different columns are not merged', async () => {
  const properties = { path: join(tempFolder(), 'out') };
  const checkpoints = await writeParts(csvWriter, properties, [[{ a: 1, b: 2 }], [{ b: 2, a: 1 }]]);
  await expect(csvWriter.joinPartitions(artifactContext(properties), checkpoints)).rejects.toThrow('different columns');
});

test('a path that comes from the plan gives each partition a whole file', async () => {
  const folder = tempFolder();
  const context = partitionContext({ path: join(folder, 'out-0') }, { partitions: 1 }, 0);
  context.segments.path = [{ text: '0', origin: 'partitionPlan' }];
  const checkpoint = await writeAll(csvWriter, context, [{ a: 1 }]);
  await csvWriter.joinPartitions(artifactContext({}), [checkpoint]);
  expect([readdirSync(folder), readFileSync(join(folder, 'out-0'), 'utf8')]).toEqual([['out-0'], 'a\n1\n']);
});

test('a function that wraps a file writer has its parts merged, or fails the step', async () => {
  const properties = { path: join(tempFolder(), 'out') };
  const merge = (factory, checkpoints) => joinWriterOutput(factory, artifactContext(properties), checkpoints);
  const spread = (context) => ({ ...csvWriter(context) });
  const checkpoints = await writeParts(spread, properties, [[{ a: 1 }], [{ a: 2 }]]);

  await expect(merge(() => ({ writeItems() {} }), checkpoints)).rejects.toThrow('cannot be merged');
  await expect(
    merge(
      spread,
      checkpoints.map((inner) => ({ inner })),
    ),
  ).rejects.toThrow('cannot be merged');
  await merge(spread, checkpoints);
  expect(readFileSync(properties.path, 'utf8')).toBe('a\n1\n2\n');
});
