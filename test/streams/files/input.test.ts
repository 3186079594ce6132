import { appendFileSync, copyFileSync, utimesSync, writeFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { textReader } from '../../../src/streams/text/text-reader.js';
import { artifactContext } from '../../support/context.js';
import { checkpointAfter, fatal, inputFile, readContent } from '../../support/file-streams.js';
import { tempFolder } from '../../support/folders.js';
import { readAll } from '../../support/stream-conformance.js';

const resume = (path, checkpoint, properties = {}) =>
  readAll(textReader, artifactContext({ path, ...properties }), checkpoint);

describe('restarting on an input', () => {
  test('accepts a repair after the checkpoint, and refuses a change before it', async () => {
    const path = inputFile('a\nb\nbad\n');
    const checkpoint = await checkpointAfter(textReader, { path }, 2);
    writeFileSync(path, 'a\nb\nrepaired\nmore\n');
    expect(await resume(path, checkpoint)).toEqual(['repaired', 'more']);
    for (const changed of ['a\nX\nbad\n', 'b\na\nbad\n', 'a\n', '']) {
      writeFileSync(path, changed);
      await expect(resume(path, checkpoint)).rejects.toSatisfy(fatal('has changed within the 4 bytes'));
    }
  });

  test('does not read again what lies before the checkpoint while size and time are the same', async () => {
    const path = inputFile('a\nb\nc\n');
    utimesSync(path, 1000, 1000);
    const checkpoint = await checkpointAfter(textReader, { path }, 2);
    writeFileSync(path, 'X\nb\nc\n');
    utimesSync(path, 1000, 1000);
    expect(await resume(path, checkpoint)).toEqual(['c']);
  });

  test('accepts a copy under another name', async () => {
    const path = inputFile('a\nb\n');
    copyFileSync(path, `${path}2`);
    expect(await resume(`${path}2`, await checkpointAfter(textReader, { path }, 1))).toEqual(['b']);
  });

  test('hashes the same whatever the blocks, checkpoints and restarts on the way', async () => {
    const path = inputFile(Array.from({ length: 30_000 }, (_, index) => `Zoë ${index}\n`).join(''));
    const reader = textReader(artifactContext({ path }));
    reader.open(null);
    for (let count = 1; count <= 25_000; count++) {
      reader.readItem();
      if (count % 997 === 0) reader.checkpointInfo();
      if (count % 7001 === 0) reader.open(reader.checkpointInfo());
    }
    const checkpoint = reader.checkpointInfo();
    reader.close();
    expect(checkpoint).toEqual(await checkpointAfter(textReader, { path }, 25_000));
    utimesSync(path, 1, 1);
    expect((await resume(path, checkpoint))[0]).toBe('Zoë 25000');
  });

  test('refuses a last line that has grown, but not one that has got its line end', async () => {
    const path = inputFile('a\n12');
    const checkpoint = await checkpointAfter(textReader, { path }, 2);
    writeFileSync(path, 'a\n12\r\nc\n');
    expect(await resume(path, checkpoint, { blankLines: 'keep' })).toEqual(['c']);
    writeFileSync(path, 'a\n1234\n');
    await expect(resume(path, checkpoint)).rejects.toSatisfy(fatal('Line 2 of .* has grown'));
  });

  test("refuses another reader's checkpoint", async () => {
    await expect(resume(inputFile('a\n'), 7)).rejects.toThrow('another kind of reader');
  });
});

describe('an input that cannot be read', () => {
  test('is named with the cause', async () => {
    const folder = tempFolder();
    await expect(resume(`${folder}/no.txt`, null)).rejects.toSatisfy(fatal('no.txt: it does not exist'));
    await expect(resume(folder, null)).rejects.toSatisfy(fatal('is a folder'));
    await expect(readContent(textReader, gzipSync('a\n'))).rejects.toThrow('compressed with gzip');
    expect(await resume('/dev/null', null)).toEqual([]);
  });

  test('fails the step if it is still being written', () => {
    const path = inputFile('a\n');
    const reader = textReader(artifactContext({ path }));
    reader.open(null);
    reader.readItem();
    appendFileSync(path, 'b\n');
    expect(() => reader.readItem()).toThrow('changed while it was being read');
    expect(() => reader.checkpointInfo()).toThrow('changed while it was being read');
    reader.close();
  });

  test('has a limit on the length of a line', async () => {
    const long = `a\n${'x'.repeat(3_000_000)}\n`;
    await expect(readContent(textReader, long)).rejects.toSatisfy(fatal('Line 2 .* limit of 1048576 bytes'));
    expect((await readContent(textReader, long, { maxRecordBytes: '3000000' }))[1]).toHaveLength(3_000_000);
  });
});

describe('text as people save it', () => {
  const latin1 = (text: string) => Buffer.from(text, 'latin1');
  const utf16 = (text: string) => Buffer.from(text, 'utf16le');

  test.each([
    ['a byte-order mark', '\ufeffone\nZoë €\n'],
    ['mixed line ends', 'one\r\nZoë €\n'],
    ['carriage returns', 'one\rZoë €\r'],
    ['blank lines', '\none\n  \nZoë €\n\n\n'],
    ['Ctrl-Z at the end', 'one\r\nZoë €\r\n\x1a'],
    ['Windows-1252', latin1('one\r\nZo\xeb \x80')],
    ['UTF-16 without a mark', utf16('one\r\nZoë €\r\n')],
    ['big-endian UTF-16 without a mark', utf16('one\nZoë €').swap16()],
  ])('reads with %s', async (_, content) => {
    expect(await readContent(textReader, content)).toEqual(['one', 'Zoë €']);
  });

  test('keeps blank lines when asked, and a stray carriage return always', async () => {
    expect(await readContent(textReader, 'a\rb \n\nc\n', { blankLines: 'keep' })).toEqual(['a\rb ', '', 'c']);
  });

  test('finds the encoding at the first line that shows it, logs it, and keeps it in the checkpoint', async () => {
    const content = latin1(`${'plain\n'.repeat(20_000)}Zo\xeb\n`);
    const logged = [];
    expect((await readContent(textReader, content, {}, logged)).at(-1)).toBe('Zoë');
    expect(logged).toEqual([expect.stringContaining('Detected encoding="windows-1252"')]);
    const checkpoint = await checkpointAfter(textReader, { path: inputFile(content) }, 20_001);
    expect(checkpoint.state.encoding).toBe('windows-1252');
  });

  test('lets a declared encoding win', async () => {
    expect(await readContent(textReader, 'é\n', { encoding: 'windows-1252' })).toEqual(['Ã©']);
    expect(await readContent(textReader, latin1('\xcf\xf0\xe8\xe2\xe5\xf2'), { encoding: 'cp1251' })).toEqual([
      'Привет',
    ]);
    expect(await readContent(textReader, utf16('\ufeffé').swap16(), { encoding: 'UTF-16' })).toEqual(['é']);
    await expect(readContent(textReader, 'a', { encoding: 'base64' })).rejects.toThrow('must be an encoding such as');
  });

  test('never turns bytes that it does not understand into other text', async () => {
    const [utf8, western] = [Buffer.from('é\n'), latin1('\xe9t\n')];
    expect(await readContent(textReader, Buffer.concat([utf8, western, utf8]))).toEqual([
      'é',
      expect.stringMatching(/Line 2 .* is not valid utf-8/),
      'é',
    ]);
    expect((await readContent(textReader, Buffer.concat([western, utf8])))[1]).toMatch('looks like UTF-8');
    await expect(readContent(textReader, latin1('\xcf\xf0\xe8\xe2\xe5\xf2'))).rejects.toSatisfy(fatal('Set encoding'));
    await expect(readContent(textReader, utf16('\ufeffab').subarray(0, 5))).rejects.toSatisfy(fatal('truncated'));
  });

  test('reads the same wherever a block ends', async () => {
    const line = fc.string({ unit: fc.constantFrom('a', 'é', '日', '😀'), minLength: 1, maxLength: 5 });
    const property = fc.asyncProperty(
      fc.array(line, { minLength: 6, maxLength: 8 }),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom(['utf8', 65_536], ['utf16le', 32_768]),
      fc.nat(20),
      async (tail, lineEnd, [encoding, blockUnits], short) => {
        const lines = ['a', 'x'.repeat(blockUnits - short), ...tail];
        const content = Buffer.from(`\ufeff${lines.join(lineEnd)}${lineEnd}`, encoding);
        expect(await readContent(textReader, content, { blankLines: 'keep' })).toEqual(lines);
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

test.each([
  ['a\n\nb\n\nc\n', {}, [expect.stringMatching(/^warn .*blank lines, from line 2/)]],
  ['a\n\nb\n', { blankLines: 'skip' }, []],
  ['a\nb\n\n', {}, []],
])('blank lines in %j with %j are warned of only if they may be records', async (content, properties, warnings) => {
  const logged = [];
  await readContent(textReader, content, properties, logged);
  expect(logged).toEqual(warnings);
});

test('a bad record that was read ahead is thrown in its turn', async () => {
  const reader = textReader(
    artifactContext({ path: inputFile(Buffer.from('a\nb\n\xff\nd\n', 'latin1')), encoding: 'utf-8' }),
  );
  reader.open(null);
  reader.readItem();
  reader.readAhead(9);
  await nextTurn();
  expect(reader.readItem()).toBe('b');
  expect(() => reader.readItem()).toThrow('Line 3');
  expect([reader.lastRecord().position, reader.readItem()]).toEqual([expect.stringContaining('line 3'), 'd']);
  reader.close();
});
