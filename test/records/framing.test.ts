import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FileError } from '../../src/records/index.js';
import { formatOf, hex, plain, thrownBy } from '../support/records.js';

const padded = (options) => formatOf('01 A PIC X(4).', { pad: true, ...options });
const texts = (options, file: Buffer) =>
  padded(options)
    .decodeAll(file)
    .map((record) => record.A);
const LIST = '01 R. 05 N PIC 9(4). 05 T OCCURS 0 TO 3000 DEPENDING ON N PIC X.';

test.each([
  [{ recfm: 'V' }, '00060000 C1C2 00050000 C3'],
  [{ recfm: 'V', rdw: 'exclusive' }, '00020000 C1C2 00010000 C3'],
  [{ recfm: 'V', rdw: 'little-endian-exclusive' }, '00000200 C1C2 00000100 C3'],
  [{ recfm: 'VB' }, '000F0000 00060000 C1C2 00050000 C3'],
  [{ recfm: 'VB', bdw: false }, '00060000 C1C2 00050000 C3'],
  [{ recfm: 'VBS', blksize: 9 }, '00090000 00050100 C1 00090000 00050200 C2 00090000 00050000 C3'],
  [{ recfm: 'text', codepage: '1047' }, 'C1C2 15 C3 15'],
  [{ recfm: 'text', codepage: '037' }, 'C1C2 25 C3 25'],
])('%o is %s', (options, bytes) => {
  expect(texts(options, hex(bytes))).toEqual(['AB', 'C']);
  expect(padded(options).encodeAll(padded(options).decodeAll(hex(bytes)))).toEqual(hex(bytes));
});

test('block descriptors are detected, also extended ones, unless declared', () => {
  expect(texts({ recfm: 'VB' }, hex('00060000 C1C2 00050000 C3'))).toEqual(['AB', 'C']);
  expect(texts({ recfm: 'V' }, hex('8000000F 00060000 C1C2 00050000 C3'))).toEqual(['AB', 'C']);
  expect(texts({ recfm: 'V', bdw: false }, hex('00080000 00040000'))).toEqual(['\0\u009c\0\0']);
});

test.each([
  ['00060000 C1C2 00020000 C3', "Record 2 (at byte 6) has the descriptor X'00020000'"],
  ['00060000 C1C2 00050007 C3', "Record 2 (at byte 6) has the descriptor X'00050007'"],
  ['00060000 C1C2 00080000 C3', 'Record 2 (at byte 6) is truncated: the file ends after 1 of 4 bytes'],
  ['00060000 C1C2 0005', 'Record 2 (at byte 6) is truncated'],
  ['00140000 00060000 C1C2 00050000 C3', 'Record 3 (at byte 15) is truncated'],
  ['00060100 C1C2', 'is truncated'],
  ['00060200 C1C2', 'never begun'],
  ['00060100 C1C2 00050000 C3', 'before the last segment'],
  ['00020000 C1C2 00010000 C3', 'Use --rdw exclusive'],
  ['00000200 C1C2 00000100 C3', 'Use --rdw little-endian-exclusive'],
])('the variable file %s is refused', (bytes, cause) => {
  const error = thrownBy(() => texts({ recfm: 'V' }, hex(bytes)));
  expect(error).toBeInstanceOf(FileError);
  expect(error.message).toContain(cause);
});

test('a wrong choice of format is answered with the right one', () => {
  const variable = hex('00060000 C1C2 00050000 C3');
  expect(() => texts({ recfm: 'V', rdw: 'exclusive' }, variable)).toThrow('Use --rdw zos');
  expect(() => texts({}, variable)).toThrow('Use --recfm V --rdw zos');
  expect(() => texts({ recfm: 'F' }, variable)).toThrow(
    /Record 3 \(at byte 8\) is truncated: the file ends after 3 of 4.*--recfm V/,
  );
  expect(() => texts({ codepage: 'ascii' }, Buffer.from('abcd\r\nefgh\r\n'))).toThrow('Use --recfm text');
  expect(() => texts({ recfm: 'text' }, Buffer.from('\ufeffabcd\n', 'utf16le'))).toThrow('UTF-16');
  expect(() => padded({ recfm: 'v' })).toThrow('ZBT2902E');
  expect(() => padded({ codePage: '500' })).toThrow('Did you mean "codepage"?');
  expect(() => padded({ lrecl: 3 })).toThrow('the layout takes 4');
});

test.each(['ab\ncd\n', 'ab\r\ncd', '\ufeffab\n\ncd      \n\n', 'ab\r\ncd\r\n\x1a'])(
  'the text %j has two records',
  (text) => {
    expect(texts({ recfm: 'text' }, Buffer.from(text))).toEqual(['ab', 'cd']);
  },
);

test('a line of spaces is a record only where it could be one', () => {
  expect(texts({ recfm: 'text' }, Buffer.from('ab\n  \n'))).toEqual(['ab', '']);
  expect(plain(formatOf('01 A PIC 9.', { recfm: 'text' }).decodeAll(Buffer.from('1\n  \n2')))).toEqual([
    { A: 1 },
    { A: 2 },
  ]);
  expect(() => texts({ recfm: 'text' }, Buffer.from('ab\rcd\r'))).toThrow('carriage return');
});

test('a record that its frame would damage is refused', () => {
  expect(() => padded({ recfm: 'text' }).encode({ A: 'a\nb' })).toThrow('ZBT1307E');
  expect(() => padded({ recfm: 'VB', blksize: 11 }).encode({ A: 'abcd' })).toThrow('ZBT1306E');
});

test.each([
  { recfm: 'F' },
  { recfm: 'V', rdw: 'exclusive' },
  { recfm: 'VB', blksize: 9000 },
  { recfm: 'VBS', blksize: 700 },
  { recfm: 'VS', blksize: 700, bdw: true },
  { recfm: 'text' },
  { recfm: 'unframed' },
])('%o streams in any chunks, and resumes after any record', async (options) => {
  const format = formatOf(LIST, options);
  const records = fc
    .sample(fc.nat(3000), { seed: 1, numRuns: 200 })
    .map((N, n) => ({ N, T: Array(N).fill(`${n % 10}`) }));
  const file = format.encodeAll(records);
  const summary = ({ N, T }) => `${N} ${T.at(-1)}`;

  async function* chunks() {
    for (let at = 0; at < file.length; at += 997) yield file.subarray(at, at + 997);
  }
  const streamed = [];
  for await (const record of format.read(chunks())) streamed.push(summary(record));
  expect(streamed).toEqual(records.map(summary));

  let position = format.scanner().position;
  for (const [index, record] of records.entries()) {
    const scanner = format.scanner('data', plain(position));
    const load = (offset: number, length: number) => {
      expect(offset).toBeGreaterThanOrEqual(position.offset);
      return file.subarray(offset, offset + length);
    };
    expect([scanner.advance(load), scanner.number]).toEqual([true, index + 1]);
    expect(summary(format.decode(scanner.bytes, scanner.start, scanner.length))).toBe(summary(record));
    position = scanner.position;
  }
  expect(format.scanner('data', position).advance(() => Buffer.alloc(0))).toBe(false);
});

test('any bytes give records or a named error', () => {
  const formats = ['F', 'V', 'VBS', 'text', 'unframed'].map((recfm) => formatOf(LIST, { recfm }));
  const bytes = fc.array(fc.constantFrom(0, 0, 0, 0, 1, 2, 4, 5, 8, 12, 0x0a, 0x80, 0xf0), {
    maxLength: 40,
    size: 'max',
  });
  const property = fc.property(fc.constantFrom(...formats), bytes, (format, data) => {
    try {
      format.decodeAll(Buffer.from(data));
    } catch (error) {
      expect(error.message).toMatch(/^ZBT1/);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
