import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layoutRows } from '../../src/records/describe/layout-rows.js';
import {
  BatchError,
  CopybookError,
  codePage,
  loadCopybook,
  parseCopybook,
  recordFormat,
} from '../../src/records/index.js';
import { tempFolder } from '../support/folders.js';
import { formatOf, plain, thrownBy } from '../support/records.js';

const outline = (copybook) =>
  layoutRows(copybook.layout())
    .map(({ name, offset, length }) => `${name.toUpperCase()} ${offset}+${length}`)
    .join(', ');
const LINES = ['01  REC.', '    05  NAME PIC X(5).', '    05  D-AMOUNT PIC S9(5)V99 COMP-3.'];
const EXPECTED = 'REC 0+9, NAME 0+5, D-AMOUNT 5+4';
const FIXED = LINES.map((line) => `       ${line}`);
const CARDS = LINES.map((line, n) => `00${n}100 ${line.padEnd(65)}ACCT000${n}`);

test.each([
  ['free format', LINES.join('\n')],
  ['free format with a D in column 7', '01 REC.\n   05 NAME PIC X(5). *> note\n   05 D-AMOUNT PIC S9(5)V99 COMP-3'],
  [
    'sequence numbers and labels',
    ['000050* 05 OLD PIC X.', '000060/', '000070D    05 BUG PIC X.', ...CARDS].join('\r\n'),
  ],
  ['lower case', FIXED.join('\r').toLowerCase()],
  ['tabs', LINES.map((line) => `\t${line.replaceAll('    ', '\t')}`).join('\n')],
  ['code past column 72', FIXED.join('\n').replace(' COMP-3', `${' '.repeat(40)}COMP-3`)],
  ['a continued word', FIXED.join('\n').replace('D-AMOUNT', 'D-AMO\n      -    UNT')],
  ['listing controls and an end mark', `       EJECT\n${FIXED.join('\n       SKIP1\n')}\n\x1a`],
  ['a table declaration', `       EXEC SQL DECLARE T TABLE (A CHAR(5)) END-EXEC.\n${FIXED.join('\n')}`],
  ['long forms', '01 REC. 5 NAME PICTURE IS X(005), VALUE SPACES. 5 D-AMOUNT USAGE IS COMPUTATIONAL-3; PIC S99999V99.'],
  ['a byte-order mark', `\ufeff${FIXED.join('\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${FIXED.join('\r\n')}`, 'utf16le')],
  ['EBCDIC cards', codePage('037').encode(CARDS.join(''))],
])('a copybook with %s', (_, content) => {
  expect(outline(loadCopybook(join(tempFolder({ 'a.cpy': content }), 'a.cpy')))).toBe(EXPECTED);
});

test('a continued literal keeps its spaces up to column 72', () => {
  const format = formatOf(`       01 A PIC X(50) VALUE 'IT''S. \n      -    'OK'.`, { codepage: 'ascii' });
  expect(`${format.encode({})}`.trimEnd()).toBe(`IT'S.${' '.repeat(37)}OK`);
});

test('COPY finds members in any case and along the path, and replaces text', () => {
  const folder = tempFolder({
    'main.cpy': `01 REC. COPY PART REPLACING ==:T:== BY ==IN== ==(LEN)== BY ==(3)== LEADING ==OLD== BY ==NEW==.
      COPY 'inner.cpy' OF lib REPLACING DEEP BY OTHER.`,
    'part.CPY': '05 :T:-ID PIC X(LEN). 05 OLD-SUM PIC 9. COPY INNER.',
    'lib/inner.cpy': '05 DEEP PIC X. 05 DEEP-END PIC X.',
  });
  const copybook = loadCopybook(join(folder, 'main.cpy'), { copyPath: [join(folder, 'lib')] });
  expect(outline(copybook)).toBe('REC 0+8, IN-ID 0+3, NEW-SUM 3+1, DEEP 4+1, DEEP-END 5+1, OTHER 6+1, DEEP-END 7+1');
  expect(() => loadCopybook(join(folder, 'main.cpy'))).toThrow(/part.CPY:1: COPY INNER is not in/);
});

test('REPLACE holds up to the next one, also for what is copied, and EXEC SQL INCLUDE copies', () => {
  const main = `REPLACE ==:P:== BY ==IN== ==SIZE== BY ==2==.
    01 R. 05 :P:-A PIC X(SIZE).
    REPLACE ALSO ==SIZE== BY ==3==. EXEC SQL INCLUDE PART END-EXEC.
    REPLACE LAST OFF. 05 REPLACE-C PIC X(SIZE).
    REPLACE OFF. 05 SIZE PIC X. EXEC SQL INCLUDE SQLCA END-EXEC.`;
  const folder = tempFolder({ main, part: '05 :P:-B PIC X(SIZE).' });
  expect(outline(loadCopybook(join(folder, 'main')))).toBe('R 0+8, IN-A 0+2, IN-B 2+3, REPLACE-C 5+2, SIZE 7+1');
});

test('copybooks that copy themselves, or multiply, are refused', () => {
  const doubling = Object.fromEntries(
    Array.from({ length: 30 }, (_, n) => [`c${n}`, `COPY c${n + 1}. COPY c${n + 1}.`]),
  );
  const folder = tempFolder({ ...doubling, c30: '05 A PIC X.', a: 'COPY b.', b: 'COPY a.' });
  expect(() => loadCopybook(join(folder, 'a'))).toThrow('ZBT1109E');
  expect(() => loadCopybook(join(folder, 'c0'))).toThrow('ZBT1110E');
});

test('groups pass on their usage and sign, and SYNC adds slack as Enterprise COBOL does', () => {
  expect(
    outline(parseCopybook('05 G COMP-3. 10 A PIC 9(5). 05 H SIGN LEADING SEPARATE. 10 B PIC S9. 10 C PIC 9.')),
  ).toBe('G 0+3, A 0+3, H 3+3, B 3+2, C 5+1');
  const synchronized = `01 R. 05 A PIC X. 05 T OCCURS 10. 10 B PIC X. 10 C PIC S9(6) COMP SYNC. 10 D PIC S999 COMP SYNC.
    10 E PIC X(5). 05 F PIC S9(18) COMP SYNC. 05 G COMP-2 SYNC.`;
  expect(outline(parseCopybook(synchronized))).toBe(
    'R 0+184, A 0+1, T 1+16, B 1+1, C 4+4, D 8+2, E 10+5, F 164+8, G 176+8',
  );
});

test.each([
  ['', 'describes no data'],
  ['01 R.\n05 A PIC X\n05 B PIC X.', 'copybook:3: expected a clause or a period, but found "05". Does the entry'],
  ['01 A PIC 9 CMP-3.', 'Did you mean "COMP-3"?'],
  ['01 A PIC X(0).', 'not a picture'],
  ['01 A PIC 9V9V9.', 'not a picture'],
  ['01 A PIC X COMP-3.', 'cannot be COMP-3'],
  ['01 A PIC 9(39).', 'more than 38 digits'],
  ['       FD F 01 A PIC X. 01 B PIC X.', 'lack one?'],
  ['01 A PIC 9 BINARY-LONG.', 'takes no PICTURE'],
  ['01 A PIC G(2).', 'not supported'],
  ["01 A PIC X VALUE 'A.", 'no closing quote'],
  ['01 R. 05 A.', 'neither a PICTURE nor items'],
  ['01 R PIC X. 05 A PIC X.', 'both a PICTURE and items'],
  ['01 R. 05 A PIC X. 05 B PIC X. 05 C REDEFINES A PIC X.', 'not the item before it'],
  ['01 R. 05 COUNTER PIC 9. 05 T PIC X OCCURS 2 DEPENDING ON CONTER.', 'Did you mean "COUNTER"?'],
  ['01 R. 05 T PIC X OCCURS 2 DEPENDING ON N. 05 N PIC 9.', 'must come before it'],
  ['01 R. 05 T OCCURS 999999999. 10 A PIC X(999999999).', 'past the limit'],
  ['01 R. 05 __proto__ PIC X.', 'a data name'],
  ['01 R. 05 A"]=process.exit()//" PIC X.', 'expected a clause'],
])('%j is refused', (text, cause) => {
  const error = thrownBy(() => parseCopybook(text));
  expect(error).toBeInstanceOf(CopybookError);
  expect(error.message).toContain(cause);
});

test('names and literals that mean something in JavaScript stay data', () => {
  const format = formatOf(`01 R. 05 constructor PIC X. 05 return PIC X. 05 b PIC X(12) VALUE '"};throw 1//'.`, {
    codepage: 'ascii',
  });
  expect(plain(format.decode(format.encode({ constructor: 'c', return: 'r' })))).toEqual({
    constructor: 'c',
    return: 'r',
    b: '"};throw 1//',
  });
});

test('a damaged copybook gives a working format or a named error', () => {
  const sound = `01 R . 05 K PIC X . 88 YES VALUE 'A' THRU 'C' . 05 N PIC 9 . 05 G . 10 A PIC S9(3)V9 COMP-3 VALUE 1 .
    10 FILLER REDEFINES A . 15 B PIC $$9 . 05 T OCCURS 0 TO 3 DEPENDING ON N . 10 C PIC S9(4) COMP SYNC .
    10 D OCCURS 2 PIC N . 05 E COMP-1 . 66 F RENAMES K THRU N . 01 S PIC X(9) JUST .`.split(/\s+/);
  const extra = [
    '\n',
    '\n      -',
    '\t',
    '==',
    "'",
    '(',
    '*>',
    'COPY',
    'REPLACING',
    'REPLACE',
    'COMP-X',
    '77',
    '49',
    'OF',
    'ALL',
    "X'F'",
    'SPP',
    '-',
    'SIGN LEADING SEPARATE',
    'NATIONAL',
  ];
  const edit = fc.tuple(
    fc.nat(sound.length),
    fc.nat(3),
    fc.array(fc.oneof(fc.constantFrom(...sound, ...extra), fc.string({ maxLength: 4 })), { maxLength: 2 }),
  );
  let working = 0;
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), fc.boolean(), (edits, typed) => {
    const words = edits.reduce((list, [at, removed, added]) => list.toSpliced(at, removed, ...added), sound);
    try {
      const typeFields = typed ? { K: { YES: 'R', '*': 'S' } } : undefined;
      const copybook = parseCopybook(words.join(' '));
      const format = recordFormat({
        copybook,
        typeFields,
        record: typed ? undefined : 'R',
        lenient: true,
        onWarning() {},
      });
      const bytes = Buffer.alloc(format.length, 0xf1).fill(0xc1, 0, 1);
      expect(format.encode(format.decode(bytes))).toEqual(bytes);
      working++;
    } catch (error) {
      if (!(error instanceof BatchError)) throw error;
    }
  });
  fc.assert(property, { seed: Number(process.env.ZBATCH_SEED ?? 1), numRuns: 5000 });
  expect(working).toBeGreaterThan(200);
});

test('any text gives a copybook or a named error', () => {
  const property = fc.property(fc.string({ unit: 'binary', maxLength: 200, size: 'max' }), (text) => {
    expect(thrownBy(() => parseCopybook(`01 R. ${text} .. 50`))).toBeInstanceOf(CopybookError);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
