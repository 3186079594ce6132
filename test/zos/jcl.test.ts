import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyFiles } from '../../src/cli/emulation/racf.js';
import { procedureLibrary, readCards } from '../../src/cli/emulation/system.js';
import { quoted, statementCards } from '../../src/streams/jes/cards.js';
import { convertJob, convertStart } from '../../src/zos/emulation/jcl/convert.js';
import { readStatements } from '../../src/zos/emulation/jcl/statements.js';
import { systemCodePage } from '../../src/zos/system.js';
import { projectRoot, tempFolder } from '../support/folders.js';

const convert = (text: string) => convertJob(readStatements(text, 'job'), procedureLibrary, 'ADA', 'job');
const stepsOf = (...cards: string[]) => convert(['//J JOB', ...cards].join('\n')).steps;

test.each(readdirSync(join(projectRoot, 'jcl')))('%s keeps the rules for columns, continuation and PARM', (file) => {
  const [text, member] = [readFileSync(join(projectRoot, 'jcl', file), 'utf8'), file.replace('.jcl', '')];
  // Apart from the reader, so that a fault of its own cannot hide one here.
  const cards = text.trimEnd().split('\n');
  for (const [index, card] of cards.entries()) {
    expect(card).toMatch(card.startsWith('//') && !card.startsWith('//*') ? /^[ -~]{3,71}$/ : /^[ -~]{1,72}$/);
    if (/^\/\/[^*].*,$/.test(card)) expect(cards[index + 1]).toMatch(/^\/\/ {1,13}\S/);
  }
  if (member === 'ZBTSITE') return;

  const { steps } = text.includes(' PROC ') ? convertStart(member, member, '', procedureLibrary, 'ADA') : convert(text);
  expect(steps.length).toBeGreaterThan(0);
  for (const { parm, dds } of steps) {
    expect(parm.length).toBeLessThanOrEqual(100);
    for (const card of [...dds.values()].flat().flatMap(({ data }) => data ?? [])) expect(card).toMatch(/^[^&]{1,80}$/);
  }
});

test("START's symbols reach the procedure's in-stream data, and a misspelt one is refused", () => {
  const start = (operands: string) => convertStart('ZBTEXEC', 'NIGHT', operands, procedureLibrary, 'ADA');
  expect(start("SERVER='night'").steps[0].dds.get('STDPARM')?.[0].data).toEqual([
    ...['PGM /usr/lpp/nodejs/bin/node', '/usr/lpp/zbatch/dist/cli/zbatch.js', 'server run night'],
  ]);
  expect(() => start('SERVR=A')).toThrow(/SERVR is not known here \(perhaps SERVER\)/);
});

test('symbols, continued quotes, comments, sequence numbers and overrides', () => {
  const [step] = stepsOf(
    "//P PROC DIR='/u/x',WORD=",
    `${"//RUN EXEC PGM=BPXBATSL,   a comment, with a ' in it".padEnd(72)}00010000`,
    '//* between the cards',
    `${"//  PARM='PGM &DIR./a &WORD it''s && ".padEnd(71, 'x')}X`,
    "//             yz'",
    '//IN DD DSN=&SYSUID..OLD',
    '// PEND',
    '//CALL EXEC P,WORD=HI',
    '//RUN.IN DD DSN=&SYSUID..NEW(+1)',
    '// DD *',
    '&DIR',
  );
  expect(step).toMatchObject({ name: 'CALL.RUN', parm: `PGM /u/x/a HI it's & ${'x'.repeat(34)}yz` });
  expect(step.dds.get('IN')).toMatchObject([{ dataSet: 'ADA.NEW(+1)' }, { data: ['&DIR'] }]);
});

test('only a symbol that is set after EXPORT is filled in in-stream data', () => {
  const [step] = stepsOf(
    '// SET A=1',
    '// EXPORT SYMLIST=*',
    '// SET B=2',
    '//S EXEC PGM=X',
    '//D DD *,SYMBOLS=JCLONLY',
    '&A &B',
  );
  expect(step.dds.get('D')?.[0].data).toEqual(['&A 2']);
});

test.each([
  [[`//S EXEC PGM=X,PARM='${'A'.repeat(50)}'`], /job:2: the statement goes past column 71/],
  [['//S EXEC PGM=X,', `//${' '.repeat(14)}PARM=A`], /job:3: .* column 4 to 16/],
  [['//S EXEC PGM=X,', '//T EXEC PGM=Y'], /the line before is continued/],
  [['//S EXEC PGM=X', '//  PARM=A'], /end the line before with a comma/],
  [["//S EXEC PGM=X,PARM='A", "//             B'"], /must reach column 71/],
  [["//S EXEC PGM=X,PARM='".padEnd(71, 'A'), "//  B'"], /column 16/],
  [[`// SET A=${'A'.repeat(51)}`, "//S EXEC PGM=X,PARM='&A&A'"], /PARM has 102 characters/],
  [["//S EXEC PGM=X,PARM='&ROOT/bin'"], /&ROOT has no value/],
  [['//S EXEC PGM=X,PARM=abc'], /lower case/],
  [['//S\tEXEC PGM=X'], /column 4 has a tab/],
  [['//STEPNAME9 EXEC PGM=X'], /the name STEPNAME9/],
  [['//S EXEC PGM=X,REGOIN=0M'], /perhaps REGION/],
  [['//S EXEC PGM=X', '//D DD DSN=A.QUALIFIER'], /not a data set name/],
  [['//S EXEC PGM=X', '//', '//T EXEC PGM=Y'], /what follows would not run/],
  [['//S EXEC PGM=X', '', '//T EXEC PGM=Y'], /job:3: a statement begins with/],
  [['//P PROC', '//S EXEC P', '// PEND', '//T EXEC P'], /nest more than 15/],
  [['// IF RC = 0 THEN', '//S EXEC PGM=X'], /no ENDIF/],
])('%j is refused', (cards, why) => expect(() => stepsOf(...cards)).toThrow(why));

test.each([
  [{ returnCode: 0 }, 'PLAIN LOW EVEN ELSE'],
  [{ returnCode: 8 }, 'PLAIN EVEN THEN'],
  [{ abend: 'S806' }, 'EVEN ONLY THEN'],
])('after %j these steps run: %s', (end, names) => {
  const steps = stepsOf(
    ...[
      '//PLAIN EXEC PGM=X',
      '//LOW EXEC PGM=X,COND=(4,LT)',
      '//EVEN EXEC PGM=X,COND=EVEN',
      '//ONLY EXEC PGM=X,COND=ONLY',
    ],
    ...['// IF (FIRST.RC > 4 |', '//  ABEND) THEN', '//THEN EXEC PGM=X', '// ELSE', '//ELSE EXEC PGM=X', '// ENDIF'],
  );
  expect(steps.filter(({ shouldRun }) => shouldRun([{ name: 'FIRST', ...end }])).map(({ name }) => name)).toEqual(
    names.split(' '),
  );
});

const SAVED = "//J JOB\n//S EXEC PGM=X,PARM='[a]'\n";

test.each([
  ['UTF-16', Buffer.from(`\ufeff${SAVED}`, 'utf16le')],
  ['UTF-8 with a mark and CRLF', Buffer.from(`\ufeff${SAVED.replaceAll('\n', '\r\n')}`)],
  ['EBCDIC cards', systemCodePage().encode(SAVED.replace(/(.*)\n/g, (_, card) => card.padEnd(80)))],
])('a file in %s is read', (_, bytes) => {
  expect(convert(readCards(join(tempFolder({ a: bytes }), 'a'))).steps).toMatchObject([{ parm: '[a]' }]);
});

test('a stray NUL is named, and an empty file is refused', async () => {
  const folder = tempFolder({ nul: SAVED.replace('EXEC', 'EX\0EC'), empty: '' });
  expect(() => convert(readCards(join(folder, 'nul')))).toThrow(/job:2: column 7 has U\+0000/);
  expect(() => convert('')).toThrow(/the file is empty/);
  await expect(applyFiles([join(folder, 'empty')])).rejects.toThrow(/it holds no command/);
});

test('any path that is written as cards is read back', () => {
  const paths = fc.string({ unit: fc.constantFrom(..."abcdefgh/.,-=(A'& "), maxLength: 254, size: 'max' });
  const property = fc.property(paths, (rest) => {
    const cards = statementCards('D', 'DD', [`PATH=${quoted(`/${rest}`)}`, 'PATHOPTS=ORDONLY']);
    expect(stepsOf('//S EXEC PGM=X', ...cards)[0].dds.get('D')?.[0].path).toBe(`/${rest}`);
  });
  fc.assert(property, { seed: 71, numRuns: 300 });
});
