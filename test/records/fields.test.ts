import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BadFieldError, BadRecordError, Decimal, parseCopybook, recordFormat } from '../../src/records/index.js';
import { planFor } from '../../src/records/record-format.js';
import { ebcdic, formatOf, hex, thrownBy } from '../support/records.js';

const d = Decimal.from;
const field = (clauses: string, options = {}) => formatOf(`01 A ${clauses}.`, options);
const edited = (text: string) => ebcdic(text).toString('hex');

test.each([
  ['PIC X(4)', '40C1 4040', ' A'],
  ['PIC X(4) JUST', '4040 C140', 'A '],
  ['PIC N(3)', '6F22 20AC 0020', '漢€'],
  ['PIC N(6)', '0041 6F22 20AC D842 DFB7 00E9', 'A漢€𠮷é'],
  ['PIC S99 USAGE NATIONAL SIGN LEADING SEPARATE', '002D 0034 0032', -42],
  ['PIC 999', 'F0F1F2', 12],
  ['PIC S9V99', 'F1F2D3', d('-1.23')],
  ['PIC S99 SIGN LEADING', 'D1F2', -12],
  ['PIC S99 SIGN TRAILING SEPARATE', 'F1F24E', 12],
  ['PIC 99 BLANK WHEN ZERO', '4040', 0],
  ['PIC 99PP', 'F1F2', 1200],
  ['PIC SPP9 COMP-3', '7D', d('-0.007')],
  ['PIC 9(4) COMP-3', '01234F', 1234],
  ['PIC S9(29)V99 COMP-3', `${'9'.repeat(31)}D`, d(`-${'9'.repeat(29)}.99`)],
  ['PIC 9(16)', `${'F0'.repeat(15)}F1`, d(1)],
  ['PIC S9(4) COMP', 'FFFE', -2],
  ['PIC 9(4) COMP-5', 'FFFF', 65_535],
  ['PIC S9(10) COMP-5', '8000000000000000', d(-(2n ** 63n))],
  ['PIC S9(13)V99 BINARY', 'FFFFFFFFFFFFFF9C', d('-1.00')],
  ['PIC U(2)', 'E282AC 41 20202020', '€A'],
  ['PIC U BYTE-LENGTH 4 USAGE UTF-8', 'C3A9 4120', 'éA'],
  ['PIC 9(3)V99 COMP-6', '012345', d('123.45')],
  ['PIC 9(4) COMP-6', '1234', 1234],
  ['PIC S9(3) COMP-6', '123D', -123],
  ['PIC X(3) COMP-X', 'FFFFFE', 16_777_214],
  ['PIC 9(5) COMP-X', '01869F', 99_999],
  ['BINARY-CHAR', 'FE', -2],
  ['USAGE BINARY-SHORT UNSIGNED', 'FFFE', 65_534],
  ['BINARY-LONG SIGNED', '80000000', -(2 ** 31)],
  ['BINARY-DOUBLE UNSIGNED', 'FFFFFFFFFFFFFFFF', d(2n ** 64n - 1n)],
  ['PIC 9(4) DATE FORMAT IS YYXX', 'F2F4F0F1', 2401],
  ['COMP-1', 'C276A000', -118.625],
  ['COMP-1', '4019999A', 0.1],
  ['COMP-2', '4110000000000000', 1],
  ['COMP-2', '401999999999999A', 0.1],
  ['PIC $$,$$9.99CR', edited('   $12.50CR'), d('-12.50')],
  ['PIC ***.**', edited('***.**'), d('0.00')],
  ['PIC **9DB', edited('**7DB'), -7],
  ['PIC ZZZ', edited('   '), 0],
])('%s as %s', (clauses, bytes, value) => {
  expect(field(clauses).decode(hex(bytes)).A).toEqual(value);
  expect(field(clauses).encode({ A: value })).toEqual(hex(bytes));
  expect(field(clauses).encode(JSON.parse(JSON.stringify({ A: value })))).toEqual(hex(bytes));
});

test.each([
  ['PIC S99', { codepage: 'ascii' }, '314B', -12],
  ['PIC S99', { codepage: 'ascii', overpunch: 'native' }, '3172', -12],
  ['COMP-1', { float: 'ieee' }, 'C6EE4FDC', -30_503.93],
  ['PIC S9(9) COMP-5', { byteOrder: 'little-endian' }, 'FEFFFFFF', -2],
  ['BINARY-LONG', { byteOrder: 'little-endian' }, 'FEFFFFFF', -2],
  ['PIC X(2) COMP-X', { byteOrder: 'little-endian' }, '0102', 258],
  ['PIC X(4)', { codepage: 'utf-8' }, 'E282AC20', '€'],
])('%s with %o', (clauses, options, bytes, value) => {
  expect(field(clauses, options).decode(hex(bytes)).A).toEqual(value);
  expect(field(clauses, options).encode({ A: value })).toEqual(hex(bytes));
});

// The figures are those that Enthought publishes with ibm2ieee: unnormalised, extreme, and at ties in rounding.
test.each([
  ['46000001', 1],
  ['43001000', 1],
  ['48010000', 16_777_216],
  ['48080000', 134_217_728],
  ['0000000000000003', 3 * 2 ** -312],
  ['401FFFFFFFFFFFFE', 0.12499999999999997],
  ['4020000000000001', 0.125],
  ['4040000000000006', 0.2500000000000001],
  ['40FFFFFFFFFFFFF4', 0.9999999999999998],
  ['40FFFFFFFFFFFFFC', 1],
  ['4800000002000000', 2],
  ['7FFFFFFFFFFFFFFD', 2 ** 252],
])('the hexadecimal float %s is %d', (bytes, value) => {
  const format = field(bytes.length === 8 ? 'COMP-1' : 'COMP-2');
  expect(format.decode(hex(bytes)).A).toBe(value);
  expect(format.decode(format.encode({ A: value })).A).toBe(value);
});

test('an accent that is apart from its letter is joined to it', () => {
  expect(field('PIC X(3)').encode({ A: 'Zoe\u0308' })).toEqual(ebcdic('Zoë'));
});

test('a decimal comma changes the meaning of a picture', () => {
  const copybook = parseCopybook('01 A PIC Z.ZZ9,99.', { decimalPoint: 'comma' });
  expect(recordFormat({ copybook }).decode(ebcdic('1.234,50')).A).toEqual(d('1234.50'));
});

test('bad packed decimal is a skippable error that names record, field, offset and bytes', () => {
  const format = formatOf('01 R. 05 ID PIC X. 05 LINE OCCURS 2. 10 AMOUNT PIC S9(3) COMP-3.');
  const error = thrownBy(() => format.decodeAll(hex('C1 001C 002C  C2 001C 1A3C')));
  expect(error).toBeInstanceOf(BadRecordError);
  expect(error).toMatchObject({ blamesRecord: true, record: 2, field: 'LINE[1].AMOUNT', offset: 3, hex: '1A3C' });
  expect(error.message).toContain("Record 2 (at byte 5), field LINE[1].AMOUNT at offset 3, bytes X'1A3C'");
});

test.each([
  ['PIC S999 COMP-3', '1234'],
  ['PIC 999 COMP-3', '123D'],
  ['PIC S99 COMP-3', '123C'],
  ['PIC 999 COMP-6', '1234'],
  ['PIC 9(4) COMP-6', '123F'],
  ['PIC U', 'C3202020'],
  ['PIC 99', '40F1'],
  ['PIC 99', 'F1D1'],
  ['PIC S9 SIGN LEADING SEPARATE', 'C1F1'],
  ['PIC ZZ9', edited('1 2')],
  ['PIC 9(15) COMP', 'FFFFFFFFFFFFFFFF'],
])('%s refuses %s, or when lenient gives null and a warning', (clauses, bytes) => {
  expect(() => field(clauses).decode(hex(bytes))).toThrow(BadFieldError);
  const warnings = [];
  const lenient = field(clauses, { lenient: true, onWarning: (warning) => warnings.push(warning.id) });
  const record = lenient.decode(hex(bytes));
  expect([record.A, warnings]).toEqual([null, ['ZBT1205W']]);
  expect(lenient.encode(record)).toEqual(hex(bytes));
});

test('digits of another code page are recognised', () => {
  expect(() => field('PIC 999').decode(Buffer.from('123'))).toThrow('look like digits in codepage ascii');
});

test.each([
  ['PIC X(2)', 'ABC', 'takes 3 positions'],
  ['PIC X(2)', '€', 'has no "€"'],
  ['PIC U(2)', 'ABC', 'has 3 characters'],
  ['BINARY-CHAR', 128, '-128 to 127'],
  ['PIC X(2)', {}, 'not text'],
  ['PIC S9(3)V99 COMP-3', '1000', '-999.99 to 999.99'],
  ['PIC 9(4) COMP', 10_000, '0 to 9999'],
  ['PIC 9(4) COMP-5', 65_536, '0 to 65535'],
  ['PIC 9', -1, '0 to 9'],
  ['PIC 9V9', '1.25', 'multiples of 0.1'],
  ['PIC 9PP', 150, 'multiples of 100'],
  ['PIC 9(20)', 2 ** 60, 'not exact'],
  ['PIC 9', '', 'not a number'],
  ['PIC 9', null, 'not a number'],
  ['PIC 9', undefined, 'no value'],
  ['COMP-1', 1e80, 'beyond the range'],
])('%s cannot hold %s', (clauses, value, cause) => {
  const target = Buffer.alloc(20);
  const error = thrownBy(() => field(clauses).encodeInto({ A: value }, target));
  expect(error).toBeInstanceOf(BadFieldError);
  expect(error.message).toContain(cause);
  expect(target).toEqual(Buffer.alloc(20));
});

test.each([
  'S999',
  '99',
  'S9V9 SIGN LEADING',
  'S9(4) COMP-3',
  '9(3) COMP-3',
  'S9(4) COMP',
  '9(9) COMP',
  'S9(13)V99 COMP',
  'X(5)',
])('the unrolled code for PIC %s reads what its codec reads', (picture) => {
  for (const codepage of ['037', 'ascii']) {
    const options = { copybook: parseCopybook(`01 A PIC ${picture}.`), codepage, lenient: true, onWarning() {} };
    const [format, codec] = [recordFormat(options), planFor(options).codecs.at(-1)];
    const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x01, 0x1c, 0x2d, 0x31, 0x40, 0x4a, 0xd0, 0xf0, 0xf7, 0xff));
    const bytes = fc
      .array(byte, { minLength: format.length, maxLength: format.length })
      .map((list) => Buffer.from(list));
    fc.assert(
      fc.property(bytes, (data) => {
        expect(format.decode(data).A).toEqual(codec.read(data, 0) ?? null);
      }),
      { seed: 1, numRuns: 500 },
    );
  }
});
