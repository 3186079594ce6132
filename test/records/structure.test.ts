import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BadFieldError, BadRecordError, bytesOf, fieldsOf } from '../../src/records/index.js';
import { copybookOf, fill, randomLayouts, valueAt } from '../support/random-layouts.js';
import { ebcdic, formatOf, hex, plain } from '../support/records.js';

const ascii = (copybook: string, options = {}) => formatOf(copybook, { codepage: 'ascii', ...options });
const decoded = (format, text: string) => format.decode(Buffer.from(text));

describe('a decoded record', () => {
  const copybook = '01 R. 05 ID PIC S99. 05 FILLER PIC XX. 05 BAL PIC S9V99 COMP-3. 05 ZERO-SUM PIC S9 COMP-3.';
  const bytes = hex('F1F2 00FF 123A 0D');

  test('shows only its fields, and keeps its bytes when the buffer is reused', () => {
    const buffer = Buffer.from(bytes);
    const record = formatOf(copybook).decode(buffer);
    buffer.fill(0);
    expect(JSON.stringify(record)).toBe('{"ID":12,"BAL":"1.23","ZERO-SUM":0}');
    expect(bytesOf({ ...record, ID: 1 })).toEqual(bytes);
    expect(bytesOf(fieldsOf(record))).toBeUndefined();
  });

  test('changes only in the fields that were changed, also through another format for the same layout', () => {
    const record = formatOf(copybook).decode(bytes);
    expect(formatOf(copybook).encode(record)).toEqual(bytes);
    expect(formatOf(copybook).encode({ ...record, BAL: '-4.5' })).toEqual(hex('F1F2 00FF 450D 0D'));
    expect(ascii(copybook).encode(record)).toEqual(hex('3142 2020 123C 0C'));
  });
});

describe('OCCURS DEPENDING ON', () => {
  const copybook = '01 R. 05 N PIC 9. 05 T OCCURS 0 TO 3 DEPENDING ON N PIC XX. 05 FILLER PIC X. 05 AFTER PIC 99.';

  test.each([
    ['0 42', []],
    ['1aa 42', ['aa']],
    ['3aabbcc 42', ['aa', 'bb', 'cc']],
  ])('the fields after the table in "%s" are found, in variable and in padded fixed records', (text, T) => {
    const record = { N: T.length, T, AFTER: 42 };
    for (const [recfm, stored] of [
      ['V', text],
      ['F', text.padEnd(10)],
    ]) {
      expect(plain(decoded(ascii(copybook, { recfm }), stored))).toEqual(record);
      expect(`${ascii(copybook, { recfm }).encode(record)}`).toBe(stored);
    }
    const format = ascii(copybook);
    expect(`${format.encode(decoded(format, text.padEnd(10, '?')))}`).toBe(text.padEnd(10, '?'));
  });

  test('a table can grow and shrink, and the filler after it moves along', () => {
    const format = ascii(copybook, { recfm: 'V' });
    const record = decoded(format, '1aa#42');
    expect(`${format.encode({ ...record, N: 2, T: ['aa', 'b'] })}`).toBe('2aab #42');
    expect(`${format.encode({ ...record, N: 0, T: [] })}`).toBe('0#42');
    expect(() => format.encode({ ...record, T: [] })).toThrow('the table has 0 entries, but N is 1');
  });

  test('a table can keep its full room instead', () => {
    expect(plain(decoded(ascii(copybook, { odo: 'reserved' }), '1aa????#42'))).toEqual({ N: 1, T: ['aa'], AFTER: 42 });
  });

  test('a count beyond the table is an error even when lenient, and so is a short record', () => {
    expect(() => decoded(ascii(copybook, { lenient: true }), '4aabbcc 42')).toThrow('the count is 4');
    expect(() => decoded(ascii(copybook), '1aa 4')).toThrow(/field AFTER at offset 4.*only 5 bytes/);
    expect(() => decoded(ascii(copybook), '3aabbcc 42!')).toThrow('has 11 bytes, but the layout describes at most 10');
  });

  test('tables nest, with counts of their own or one for all', () => {
    const own = ascii(
      `01 R. 05 N PIC 9. 05 G OCCURS 2 DEPENDING ON N. 10 M PIC 9. 10 T OCCURS 3 DEPENDING ON M PIC X. 10 E PIC X.
       05 Z PIC X.`,
      { recfm: 'V' },
    );
    const record = {
      N: 2,
      G: [
        { M: 0, T: [], E: '.' },
        { M: 2, T: ['a', 'b'], E: '!' },
      ],
      Z: 'z',
    };
    expect(plain(decoded(own, '20.2ab!z'))).toEqual(record);
    expect(`${own.encode(record)}`).toBe('20.2ab!z');
    const shared = ascii('01 R. 05 M PIC 9. 05 G OCCURS 2. 10 T OCCURS 3 DEPENDING ON M PIC X.');
    expect(plain(decoded(shared, '2abcd')).G).toEqual([{ T: ['a', 'b'] }, { T: ['c', 'd'] }]);
  });
});

describe('REDEFINES', () => {
  const copybook = `01 R. 05 KIND PIC X. 88 IS-SUM VALUE 'S' 'X' THRU 'Z'.
    05 NOTE PIC X(4). 05 TOTAL REDEFINES NOTE. 10 AMOUNT PIC 99.`;
  const typed = ascii(copybook, { recfm: 'V', typeFields: { kind: { N: 'NOTE', 'IS-SUM': 'TOTAL', E: '' } } });

  test('with no type field, a view that does not decode is null', () => {
    const format = ascii(copybook);
    expect(plain(decoded(format, 'Nabcd'))).toEqual({ KIND: 'N', NOTE: 'abcd', TOTAL: null });
    const record = decoded(format, 'S12cd');
    expect(`${format.encode({ ...record, TOTAL: { AMOUNT: 7 } })}`).toBe('S07cd');
    expect(`${format.encode({ ...record, NOTE: 'x' })}`).toBe('Sx   ');
    expect(`${format.encode(plain(record))}`).toBe('S12cd');
    expect(() => format.encode({ ...plain(record), NOTE: 'x' })).toThrow('another view of the same bytes');
    expect(() => format.encode({ KIND: 'N', NOTES: 'x' })).toThrow('Is "NOTES" meant for it?');
  });

  test('there is a warning when no view decodes', () => {
    const warnings = [];
    const format = ascii('01 R. 05 A PIC 99. 05 B REDEFINES A PIC 9V9.', { onWarning: ({ id }) => warnings.push(id) });
    expect([plain(decoded(format, '??')), warnings]).toEqual([{ A: null, B: null }, ['ZBT1206W']]);
  });

  test('a type field selects one view, by value or by condition', () => {
    expect(['Nabcd', 'Y12', 'E'].map((text) => plain(decoded(typed, text)))).toEqual([
      { KIND: 'N', NOTE: 'abcd' },
      { KIND: 'Y', TOTAL: { AMOUNT: 12 } },
      { KIND: 'E' },
    ]);
    expect(() => decoded(typed, 'Sab')).toThrow(BadFieldError);
    expect(() => decoded(typed, 'Q12')).toThrow('"Q" has no branch');
  });

  test('the view that is written must be the one its type selects, and sets the length', () => {
    expect(`${typed.encode({ KIND: 'S', TOTAL: { AMOUNT: 1 } })}`).toBe('S01');
    expect(() => typed.encode({ KIND: 'S', NOTE: 'x' })).toThrow('selects TOTAL, but the record has NOTE');
    expect(`${ascii(copybook).encode(decoded(typed, 'S12??'))}`).toBe('S12??');
  });

  test('several 01 items are views, or one is chosen', () => {
    const several = '01 HEAD. 05 KIND PIC X. 05 DAY PIC 99. 01 BODY. 05 KIND PIC X. 05 NAME PIC XXX. 77 I PIC 9.';
    expect(plain(decoded(ascii(several), 'Babc'))).toEqual({ HEAD: null, BODY: { KIND: 'B', NAME: 'abc' } });
    expect(plain(decoded(ascii(several, { record: 'head' }), 'H01'))).toEqual({ KIND: 'H', DAY: 1 });
    expect(plain(decoded(ascii(several, { record: 'I' }), '7'))).toEqual({ I: 7 });
    const typeFields = { KIND: { H: 'HEAD', '*': 'BODY' } };
    expect(plain(decoded(ascii(several, { typeFields }), 'H01 '))).toEqual({ HEAD: { KIND: 'H', DAY: 1 } });
    expect(() => ascii(several, { typeFields: { KIND: { H: 'HEAT' } } })).toThrow('Did you mean "HEAD"?');
  });

  test('a view whose table moves fields must be chosen', () => {
    const moving = '01 A. 05 K PIC X. 05 N PIC 9. 05 T OCCURS 3 DEPENDING ON N PIC X. 05 E PIC X. 01 B PIC X(6).';
    expect(() => ascii(moving)).toThrow('ZBT1113E');
    const format = ascii(moving, { recfm: 'V', typeFields: { K: { a: 'A', b: 'B' } } });
    const { A, ...rest } = decoded(format, 'a1x!');
    expect(`${format.encode({ ...rest, A: { ...A, E: '?' } })}`).toBe('a1x?');
  });
});

test('FILLER groups, repeated names and level 66 all have a place in the record', () => {
  const format = ascii('01 R. 05 A PIC X. 05 FILLER. 10 A PIC X. 10 B PIC 9. 05 C PIC X. 66 BC RENAMES B THRU C.');
  const record = decoded(format, 'xy1z');
  expect(plain(record)).toEqual({ A: 'x', 'A#2': 'y', B: 1, C: 'z', BC: '1z' });
  expect(`${format.encode({ ...record, BC: '2w' })}`).toBe('xy2w');
});

test('VALUE clauses fill what a new record leaves out', () => {
  const format = formatOf(`01 R. 05 K PIC XX VALUE 'HD'. 05 G OCCURS 2. 10 FILLER PIC XX VALUE ALL '-'.
    10 N PIC 99 VALUE ZERO. 05 FILLER PIC X VALUE LOW-VALUE.`);
  expect(format.encode({})).toEqual(ebcdic('HD--00--00\0'));
  expect(() => format.encode([])).toThrow(BadRecordError);
});

test('random layouts give back their values, and any bytes that decode give back themselves', () => {
  const layouts = randomLayouts(7);
  for (let round = 0; round < 100; round++) {
    const root = layouts.record();
    const format = formatOf(copybookOf(root), { recfm: round % 2 ? 'F' : 'V', lenient: true, onWarning() {} });
    const { record, leaves } = fill(root);
    const bytes = format.encode(record);
    const again = format.decode(bytes);
    expect(leaves.map((leaf) => valueAt(again, leaf))).toEqual(leaves.map((leaf) => valueAt(record, leaf)));
    expect(format.encode(plain(again))).toEqual(bytes);

    // The first six bytes may be counts, which must stay sound.
    const [noise] = fc.sample(fc.uint8Array({ minLength: bytes.length, maxLength: bytes.length }), {
      seed: round,
      numRuns: 1,
    });
    const damaged = Buffer.from(bytes.map((byte, at) => (at >= 6 && noise[at] % 3 === 0 ? noise[at] : byte)));
    expect(format.encode({ ...format.decode(damaged) })).toEqual(damaged);
  }
});
