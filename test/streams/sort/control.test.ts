import { expect, test } from 'vitest';
import { codePage } from '../../../src/records/code-pages.js';
import { sort, sortLines } from './sort.js';

const LINES = "B 10 x|A 30 y|C 20 '|A 05 x";
const ebcdic = (text: string) => codePage('037').encode(text);

test.each([
  ['SORT FIELDS=(1,1,CH,A)', "A 30 y|A 05 x|B 10 x|C 20 '"],
  ['sort fields=(1, 1, ch, d, 3, 2, zd, a), equals', "C 20 '|B 10 x|A 05 x|A 30 y"],
  ['SORT FIELDS=(6,1,D,3,2,ZD,A),FORMAT=CH', "A 30 y|A 05 x|B 10 x|C 20 '"],
  ['SORT FIELDS=COPY,SKIPREC=1,STOPAFT=2', "A 30 y|C 20 '"],
  ["OPTION COPY OMIT COND=(1,1,CH,EQ,C'A')", "B 10 x|C 20 '"],
  ['SORT FIELDS=(3,2,ZD,D) INCLUDE COND=ALL END anything', "A 30 y|C 20 '|B 10 x|A 05 x"],
])('%s', async (control, expected) => {
  expect(await sortLines(LINES, { control })).toBe(expected);
});

test.each([
  ["(1,1,CH,EQ,C'B',OR,1,1,CH,EQ,C'A',AND,3,2,ZD,GT,+10)", 'B 10 x|A 30 y'],
  ["((1,1,CH,EQ,C'B',|,1,1,CH,EQ,C'A'),&,3,2,ZD,GT,10)", 'A 30 y'],
  ["(6,1,CH,EQ,C'''')", "C 20 '"],
  ["(6,4,CH,EQ,C'y')", 'A 30 y'],
  ["(1,4,CH,EQ,C'A 05 and more')", 'A 05 x'],
  ["(1,1,GE,X'42'),FORMAT=BI", "B 10 x|C 20 '"],
  ['(1,1,BI,LT,66)', 'A 30 y|A 05 x'],
  ['(3,1,ZD,LE,4,1,FS)', 'A 05 x'],
  ['(3,1,GT,4,1,AND,1,1,NE,6,1),FORMAT=CH', "B 10 x|A 30 y|C 20 '"],
  ["(1,1,SS,EQ,C'B,C')", "B 10 x|C 20 '"],
  ["(1,6,SS,NE,C'0 ')", 'A 05 x'],
  ['NONE', ''],
])('INCLUDE COND=%s', async (condition, expected) => {
  expect(await sortLines(LINES, { control: `SORT FIELDS=COPY INCLUDE COND=${condition}` })).toBe(expected);
});

test.each([
  ['FS', ' -12|  -3|   0|  +4|  10'],
  ['CSL', '-012|-003|+000| 004|+010'],
  ['TS', '012-|003-|000+|004 |010+'],
  ['SFF', '(12)|-3  |    |$4  |1,0 '],
  ['UFF', '-1  |2   |$3. |1,0 '],
  ['ZD', '001K|000s|000}|  0D|0010'],
  ['CLO', 'J000|}003|0000|{004|A000'],
])('%s numbers are ordered by value', async (format, ordered) => {
  const reversed = ordered.split('|').reverse().join('|');
  expect(await sortLines(reversed, { control: `SORT FIELDS=(1,4,${format},A)` })).toBe(ordered);
});

test.each([
  ['PD', '123d 001b 000c 001f 120c', '-1', '001b'],
  ['ZD', 'f1d2 f0d1 4040 f0c1 f1f0', '-12', 'f1d2'],
  ['FI', '8000 ffff 0000 0100 7fff', '-32768', '8000'],
  ['BI', '0000 00ff 0100 8000 ffff', '65535', 'ffff'],
  ['CH', '4040 8181 c1c1 f1f1', "C'AA'", 'c1c1'],
  ['AC', '4040 f1f1 c1c1 8181', "C'aa'", '8181'],
])('EBCDIC %s fields are ordered and compared', async (format, ordered, constant, match) => {
  const input = Buffer.from(ordered.split(' ').reverse().join(''), 'hex');
  const run = async (control) => (await sort(input, { lrecl: '2', control })).toString('hex');
  expect(await run(`SORT FIELDS=(1,2,${format},A)`)).toBe(ordered.replaceAll(' ', ''));
  expect(await run(`OPTION COPY INCLUDE COND=(1,2,${format},EQ,${constant})`)).toBe(match);
});

test('31 digits are compared exactly', async () => {
  const [low, high] = ['1'.repeat(31), `${'1'.repeat(30)}2`];
  expect(await sortLines(`${low}|${high}`, { control: `OPTION COPY OMIT COND=(1,31,ZD,EQ,${low})` })).toBe(high);
});

const CARDS = [
  '* Largest first',
  'STEP1 SORT FIELDS=(3,2,ZD,D,     the amount',
  '',
  "               1,1,CH,A)         sort by the customer's code",
  `${"  OMIT COND=(1,1,CH,EQ,C'C',OR,".padEnd(58)}1,4,CH,EQ,C'BX`,
  "                10')",
  '/*',
];
const numbered = CARDS.map((card, index) => `${card.padEnd(72)}000${index}0000`);

test.each([
  ['plain', CARDS.join('\n')],
  ['with CRLF and a byte-order mark', `\ufeff${CARDS.join('\r\n')}\r\n`],
  ['in UTF-16', Buffer.from(`\ufeff${CARDS.join('\r\n')}`, 'utf16le')],
  ['with sequence numbers', numbered.join('\n')],
  ['as EBCDIC cards', ebcdic(numbered.join(''))],
])('a control file with comments, remarks and continuations is read %s', async (_, cards) => {
  expect(await sortLines(LINES, { controlFile: 'cards' }, { files: { cards } })).toBe('A 30 y|A 05 x');
});

test('a job parameter is a constant, and never a statement', async () => {
  const control = "OPTION COPY INCLUDE COND=(6,1,CH,EQ,C'#{jobParameters['c']}',OR,3,2,ZD,EQ,#{jobParameters['n']})";
  expect(await sortLines(LINES, { control }, { parameters: { c: "'", n: '30' } })).toBe("A 30 y|C 20 '");
  await expect(sortLines(LINES, { control }, { parameters: { n: '1,OR,3,2,ZD,GT,0' } })).rejects.toThrow('ZBT4304E');
});

test.each([
  ['SORT FIELDS=COPY\n OUTREC FIELDS=(1,2)', /Line 2 .* does not support the statement OUTREC/],
  ['SORT FIELDS=(1,1,CH,A) SUM FIELDS=(2,1,ZD)', 'does not support fields to add up'],
  ['OPTION COPY SUM FIELDS=NONE', 'SUM needs keys'],
  ['SORT FIELDS=COPY a remark with no end INCLUDE COND=NONE', 'does not support the statement A'],
  ['SORT FIELDS=(1,1,Y2T,A)', 'does not support the format Y2T'],
  ['OPTION COPY,ALTSEQ', 'does not support ALTSEQ on OPTION'],
  ['SORT FIELDS=(1,1,A)', 'expected a format'],
  ['SORT FIELDS=(0,1,CH,A)', 'a position from 1'],
  ['SORT FIELDS=(1,1,CH)', 'one of A, D, but found the end'],
  ['SORT FIELDS=(1,1,CH,A', 'a comma or )'],
  ['SORT FIELDS=(6,3,CH,A)', 'ends beyond the record, whose lrecl is 7'],
  ['INCLUDE COND=ALL', 'there must be either SORT'],
  ['OPTION COPY INCLUDE COND=ALL OMIT COND=NONE', 'only one INCLUDE or OMIT'],
  ["OPTION COPY OMIT COND=(1,1,CH,EQ,C'A)", 'never closed'],
  ['OPTION COPY OMIT COND=(1,1,CH,EQ,5)', 'cannot be compared'],
  ["OPTION COPY OMIT COND=(1,1,PD,EQ,C'5')", 'cannot be compared'],
  ["OPTION COPY OMIT COND=(1,1,CH,EQ,X'ABC')", 'pairs of hex digits'],
  [`OPTION COPY OMIT COND=${'('.repeat(5000)}`, 'levels of parentheses'],
])('statement %# is refused, naming the cause', async (control, cause) => {
  await expect(sort('', { lrecl: '7', control })).rejects.toThrow(cause);
});
