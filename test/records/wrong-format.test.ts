import { expect, test } from 'vitest';
import { FileError } from '../../src/messages/errors.js';
import { ebcdic, formatOf, thrownBy } from '../support/records.js';

const read = (file: string | Buffer, options) =>
  formatOf('01 R. 05 NAME PIC X(8). 05 CITY PIC X(8).', options)
    .decodeAll(Buffer.from(file))
    .map(({ NAME, CITY }) => `${NAME}|${CITY}`);

const framed = (options) =>
  formatOf('01 A PIC X(12).', options).encodeAll(Array.from({ length: 4 }, () => ({ A: 'Miller' })));

test.each([
  ['variable records', framed({ recfm: 'V' }), {}, 'Use --recfm V --rdw zos'],
  ['blocks', framed({ recfm: 'VB', rdw: 'exclusive' }), {}, 'Use --recfm V --rdw exclusive'],
  ['ASCII records', 'Miller  Bonn    ', {}, 'Set codepage to ascii'],
  ['ASCII lines', 'Miller  Bonn\nLe\n', {}, 'Set recfm to text'],
  ['trimmed lines', 'Miller  Bonn\nLe\n', { codepage: 'ascii' }, 'Use --recfm text'],
  ['EBCDIC lines as fixed records', ebcdic('Miller  Bonn    \n'.repeat(16)), {}, 'Use --recfm text'],
  ['EBCDIC lines as ASCII', ebcdic('Miller  Bonn\nLe\n'), { recfm: 'text' }, 'it is EBCDIC text'],
  ['UTF-8 far into a file', `${'Miller  Bonn\n'.repeat(12_000)}Müller  Bonn\n`, { recfm: 'text' }, '12001 is UTF-8'],
])('%s are refused, though text fields would take them', (_, file, options, advice) => {
  const error = thrownBy(() => read(file, options));
  expect([error instanceof FileError, error.message]).toEqual([true, expect.stringContaining(advice)]);
});

test('Latin-1 needs no option, and a declared option wins', () => {
  expect(read(Buffer.from('Müller  Köln\n', 'latin1'), { recfm: 'text' })).toEqual(['Müller|Köln']);
  expect(read('Müller Köln\n', { recfm: 'text', codepage: 'utf-8' })).toEqual(['Müller|Köln']);
  expect(read('Miller  Bonn    ', { codepage: '037' })).toHaveLength(1);
  expect(read('Miller  Bonn\nLe ', { codepage: 'ascii', recfm: 'F' })).toEqual(['Miller|Bonn\nLe']);
});
