import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { stub } from '../../src/cli/commands/cobol-stub.js';
import { codePage } from '../../src/records/code-pages.js';
import { parameterPlan } from '../../src/records/program/parameter-layout.js';
import { readProgram } from '../../src/records/program/read-program.js';
import { enterpriseCobol, gnuCobol } from '../../src/zos/cobol/compiler.js';
import { tempFolder } from '../support/folders.js';

const fixed = (lines: string[]) => lines.map((line) => `       ${line}\n`).join('');
const HEAD = ['IDENTIFICATION DIVISION.', 'PROGRAM-ID. FEES.', 'DATA DIVISION.'];
const LINKAGE = ['LINKAGE SECTION.', '01 FEE PIC S9(5)V99 COMP-3.', '01 REQUEST.', '    05 KIND PIC X.'];
const PLAIN = [...HEAD, ...LINKAGE, 'PROCEDURE DIVISION USING REQUEST FEE.', '    GOBACK.'];
const FEES = { program: 'FEES', linkage: ['01 REQUEST.', '05 KIND PIC X.', '01 FEE PIC S9(5)V99 COMP-3.'] };

const changed = (from: string, ...to: string[]) => fixed(PLAIN.flatMap((line) => (line.includes(from) ? to : line)));
const read = (source: string | Uint8Array, members = {}, options = {}) =>
  readProgram(join(tempFolder({ 'FEES.cbl': source, ...members }), 'FEES.cbl'), options);
const cards = PLAIN.map((line, n) => `${100_000 + n * 100} ${line.padEnd(65)}FEES${1000 + n}`);

test.each([
  ['fixed format', fixed(PLAIN)],
  ['free format', PLAIN.map((line) => (/^[A-Z]/.test(line) ? line : `        ${line}`)).join('\r\n')],
  ['numbered cards', cards.join('\n')],
  ['EBCDIC cards', codePage('1047').encode(cards.join(''))],
  ['compiler options first', `CBL APOST,RENT\n${fixed(PLAIN)}`],
  ['a quoted name on the next line', changed('PROGRAM-ID', 'PROGRAM-ID.', "    'FEES' IS INITIAL.")],
  ['a name with no space before it', changed('PROGRAM-ID', 'PROGRAM-ID.FEES.')],
  [
    'comment paragraphs',
    changed('PROGRAM-ID', 'PROGRAM-ID. FEES.', "AUTHOR. O'NEIL.", '  COPY OF THE DATA DIVISION OF RATES.'),
  ],
  ['commas and BY REFERENCE', changed('USING', 'PROCEDURE DIVISION', '    USING BY REFERENCE REQUEST,FEE ,', '    .')],
  [
    'members that no parameter needs',
    changed('DATA DIV', 'DATA DIVISION.', 'WORKING-STORAGE SECTION.', 'COPY ABSENT.'),
  ],
  ['items that are no parameter', changed('LINKAGE', 'LINKAGE SECTION.', '01 NEXT-STEP USAGE PROCEDURE-POINTER.')],
  ['a nested program', changed('GOBACK', '    GOBACK.', 'PROGRAM-ID. INNER.', 'PROCEDURE DIVISION USING OTHER.')],
])('%s gives the parameters in the order of USING', (_, source) => expect(read(source)).toEqual(FEES));

test('copybooks are expanded, with REPLACING and REPLACE', () => {
  const source = changed('01 FEE', "COPY 'fee.cpy' REPLACING ==:N:== BY ==FEE==.");
  const members = { 'fee.cpy': fixed(['01 :N: PIC MONEY.']) };
  expect(read(fixed(['REPLACE ==MONEY== BY ==S9(5)V99 COMP-3==.']) + source, members)).toEqual(FEES);
});

test('it notes SQL of either kind, and the decimal comma', () => {
  const own = changed('GOBACK', '    EXEC SQL DELETE FROM T', "      -- the day's rows", '    END-EXEC.');
  expect(read(own)).toEqual({ ...FEES, ownSql: true });
  expect(read(changed('GOBACK', '    CALL "ZBTSQL" USING ZBT-SQL.'))).toEqual({ ...FEES, sql: true });
  expect(read(changed('GOBACK', "    DISPLAY 'EXEC SQL'."))).toEqual(FEES);
  const comma = changed('DATA DIV', 'SPECIAL-NAMES. DECIMAL-POINT IS COMMA.', 'DATA DIVISION.');
  expect(read(comma)).toEqual({ ...FEES, decimalComma: true });
});

test('one of several programs can be chosen', () => {
  const source = fixed([...PLAIN, 'END PROGRAM FEES.', 'PROGRAM-ID. Rates.', 'PROCEDURE DIVISION.']);
  expect(read(source, {}, { program: 'RATES' })).toEqual({ program: 'Rates', linkage: [] });
  expect(() => read(source, {}, { program: 'RATE' })).toThrow(/ZBT9602E.*Did you mean "Rates"/);
});

test.each([
  [fixed(LINKAGE), /ZBT9601E/],
  [fixed([...HEAD, ...LINKAGE]), /ZBT9603E.*FEES.cbl:7/],
  [changed('USING', 'PROCEDURE DIVISION USING REQUEST FEEZ.'), /ZBT9604E.*FEES.cbl:8.*Did you mean "FEE"/],
  [changed('USING', 'PROCEDURE DIVISION USING BY VALUE FEE.'), /ZBT9605E.*BY VALUE/],
  [changed('USING', 'PROCEDURE DIVISION RETURNING FEE.'), /ZBT9605E.*RETURNING/],
  [changed('KIND', '05 KIND POINTER.'), /ZBT9605E.*FEES.cbl:7.*pointer/],
  [changed('KIND', '05 N PIC 9.', '05 T PIC X OCCURS 1 TO 3 DEPENDING N.', '05 Z PIC X.'), /ZBT9605E.*varying/],
  [changed('KIND', '05 KIND PIC X.', 'COPY REST.'), /FEES.cbl:8.*REST/],
  [changed('KIND', '05 KIND PIC X', '05 MORE PIC X.'), /FEES.cbl:8.*lack its period/],
  [changed('LINKAGE', 'LINKAGE SECTION.', '01 UNUSED PIC X'), /ZBT9604E.*FEE/],
])('fault %# is named with its place', (source, message) => expect(() => read(source)).toThrow(message));

test('each parameter starts on a doubleword', () => {
  expect(parameterPlan(FEES).root.areas.flat()).toMatchObject([
    { offset: 0, size: 1 },
    { offset: 8, size: 4 },
  ]);
});

test('the command writes over a stub, and over nothing else', () => {
  const folder = tempFolder({ 'FEES.cbl': fixed(PLAIN) });
  const [source, output] = [join(folder, 'FEES.cbl'), join(folder, 'fees.ts')];
  stub(source, { output });
  stub(source, { output, sql: true });
  expect(readFileSync(output, 'utf8')).toMatch(
    /loadFees = cobolStub<FeesParameters>\(\{\n {2}program: 'FEES',\n {2}sql: true/,
  );
  expect(() => stub(source, { output: source })).toThrow('ZBT9607E');
  expect(readFileSync(source, 'utf8')).toBe(fixed(PLAIN));
});

test("names and DDs take each compiler's form", () => {
  expect(['A-B', '1ST', 'A#b_c'].map(gnuCobol.symbolOf)).toEqual(['A__B', '_1ST', 'A_23b_c']);
  expect(enterpriseCobol.ddVariables({ INFILE: '/u/in' })).toEqual({ INFILE: 'PATH(/u/in)' });
  expect(enterpriseCobol.platform()).toMatchObject({ page: { isEbcdic: true }, float: 'hex', littleEndian: false });
});
