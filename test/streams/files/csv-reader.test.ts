import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { BatchError } from '../../../src/messages/errors.js';
import { Decimal } from '../../../src/records/decimal.js';
import { csvReader } from '../../../src/streams/csv/csv-reader.js';
import { artifactContext } from '../../support/context.js';
import { checkpointAfter, fatal, inputFile, readContent } from '../../support/file-streams.js';
import { readAll } from '../../support/stream-conformance.js';

const read = (content, properties = {}, logged = []) => readContent(csvReader, content, properties, logged);

describe('CSV as people save it', () => {
  const clean = 'id,name,amount\n1,Zoë,12.50\n2,Bo,-3\n';
  const rows = [
    { id: '1', name: 'Zoë', amount: '12.50' },
    { id: '2', name: 'Bo', amount: '-3' },
  ];

  test.each([
    ['nothing special', clean],
    ['a byte-order mark and CRLF', `\ufeff${clean.replaceAll('\n', '\r\n')}`],
    ['UTF-16 and tabs', Buffer.from(`\ufeff${clean.replaceAll(',', '\t')}`, 'utf16le')],
    ['Windows-1252 and semicolons', Buffer.from(clean.replaceAll(',', ';'), 'latin1')],
    ['bars', clean.replaceAll(',', '|')],
    ['a line that names the delimiter', `sep=:\n${clean.replaceAll(',', ':')}`],
    ['quotes everywhere', clean.replace(/[^,\n]+/g, '"$&"')],
    ['spaces around quoted values', clean.replace(/[^,\n]+/g, ' "$&" ')],
    ['spaces around values', clean.replaceAll(',', ' , ')],
    ['empty rows', `\n${clean.replace('\n2', '\n,,\n \n"","",""\n2')}\n,,\n`],
    ['a delimiter after each row', clean.replaceAll('\n', ',\n')],
    ['a delimiter after each row but the header', clean.replace(/\d\n/g, (end) => `${end[0]},\n`)],
    ['a title', `Payments\n${clean}`],
    ['a title in a row of empty cells', `Payments,,\n,,\n${clean}`],
    ['a title with a comma above semicolons', `Payments, May\n\n${clean.replaceAll(',', ';')}`],
    ['export details', `Exported,2024-01-31\nBy,Ann\nRows,2\nPage,1\n\n${clean}`],
  ])('reads with %s', async (_, content) => {
    expect(await read(content)).toEqual(rows);
  });

  test('matches declared columns whatever their case, spacing and order', async () => {
    const content = 'Report 7,draft,x\n Amount ,extra,ACCOUNT_ID\n1.5,x,7\n';
    expect(await read(content, { columns: 'accountId:integer, amount' })).toEqual([{ accountId: 7, amount: '1.5' }]);
    expect(await read('ID,Name\n7,a\n', { types: 'id:integer' })).toEqual([{ id: 7, Name: 'a' }]);
    await expect(read(content, { columns: 'amount,acount' })).rejects.toThrow('has no column "acount"');
  });

  test('logs what it detects, and lets a declared option win', async () => {
    const logged = [];
    await read('Title\n\nday;sum\n31/01/2024;1,5\n', { types: 'day:date,sum:decimal' }, logged);
    expect(logged.map((line) => /Detected (\S+)/.exec(line)[1])).toEqual([
      'delimiter=";"',
      'skipLines="2"',
      'decimalMark=","',
      'dateOrder="dmy"',
    ]);
    expect(await read('a;b\n1;2\n', { delimiter: ',' })).toEqual([{ 'a;b': '1;2' }]);
    expect(await read('x,y\na,b\n1, 2\n', { skipLines: '1', trim: 'false' })).toEqual([{ a: '1', b: ' 2' }]);
  });

  test('keeps what it detected for a restart, and takes an option that the restart adds', async () => {
    const path = inputFile('day;sum\n2024-01-31;1,5\n01/02/2024;1,250\n');
    const properties = { path, types: 'day:date,sum:decimal' };
    const checkpoint = await checkpointAfter(csvReader, properties, 1);
    expect(await readAll(csvReader, artifactContext({ ...properties, dateOrder: 'mdy' }), checkpoint)).toEqual([
      { day: '2024-01-02', sum: Decimal.from('1.250') },
    ]);
  });

  test.each([
    ['the delimiter', 'a,b;c\n1,2;3\n', 'could be "," or ";"'],
    ['a row of group names', 'Who,,Sums,\nid,name,net,gross\n1,a,2,3\n', 'line 1 or line 2'],
    ['a title above text', 'name\nSmith, John\nDoe, Jane\n', 'line 1 or line 2'],
    ['details as wide as the table', 'Exported,2024-01-31\n\nname,sum\na,1\n', 'line 1 or line 3'],
    ['a note beside a row below a gap', 'a,b,\nc,d,\n\ne,f,note\ng,h,\n', 'line 1 or line 4'],
    ['a name that is there twice', 'a,b,a\n1,2,3\n', 'Columns 1 and 3'],
  ])('does not guess at %s', async (_, content, message) => {
    await expect(read(content)).rejects.toSatisfy(fatal(message));
  });

  test('reads a single column, also one with a stray delimiter', async () => {
    expect(await read('name\na;b\nc\nd\n')).toEqual([{ name: 'a;b' }, { name: 'c' }, { name: 'd' }]);
  });

  test('reads files without a header', async () => {
    expect(await read('1,a\n', { header: 'false' })).toEqual([['1', 'a']]);
    expect(await read('1,a\n', { header: 'false', columns: 'id:integer,name' })).toEqual([{ id: 1, name: 'a' }]);
  });

  test('warns of an empty file and of a row of totals', async () => {
    const logged = [];
    expect(await read('', {}, logged)).toEqual([]);
    await read('name,sum\na,1\nTotal,1\n', {}, logged);
    expect(logged.filter((line) => line.startsWith('warn')).join()).toMatch(/is empty.*Line 3 .* row of totals/);
  });

  test('warns when it takes what looks like data for the header', async () => {
    const logged = [];
    await read('1,a\n2,b\n', { delimiter: ',' }, logged);
    expect(logged).toEqual([expect.stringMatching(/^warn .* read as the header/)]);
  });

  test('reads a file that was empty at the checkpoint from its start', async () => {
    const path = inputFile('');
    const checkpoint = await checkpointAfter(csvReader, { path }, 1);
    writeFileSync(path, '\ufeffa;b\n1;2\n');
    expect(await readAll(csvReader, artifactContext({ path }), checkpoint)).toEqual([{ a: '1', b: '2' }]);
  });

  test('keeps any header text a plain name', async () => {
    const [row] = await read('__proto__,"""});throw 1//",\\\n1,2,3\n');
    expect(Object.entries(row)).toEqual([
      ['__proto__', '1'],
      ['"});throw 1//', '2'],
      ['\\', '3'],
    ]);
  });
});

describe('quotes', () => {
  test('open only at the start of a field, so an inch mark swallows nothing', async () => {
    expect(await read('item,count\n5" nail,3\n7" nail,4\n')).toEqual([
      { item: '5" nail', count: '3' },
      { item: '7" nail', count: '4' },
    ]);
  });

  test('can be turned off, or be another character', async () => {
    expect(await read('a,b\n"x,y\n', { quote: 'none' })).toEqual([{ a: '"x', b: 'y' }]);
    expect(await read("a,b\n'x,''y',2\n", { quote: "'" })).toEqual([{ a: "x,'y", b: '2' }]);
  });

  test('keep line breaks, blank lines and spaces as they are', async () => {
    expect(await read('a,b\r\n" x\r\n\r\ny\n",2\r\n')).toEqual([{ a: ' x\r\n\r\ny\n', b: '2' }]);
  });

  test.each([
    ['never closes', 'a,b\n1,2\n"3,4\n5,6\n', 'line 3 .* not closed before the file ends'],
    ['runs on to the next quoted value', 'a,b\n"1,2\n3,"x"\n', 'line 2 .* text follows a quote on line 3'],
    ['stays open past the limit', `a,b\n"1,2\n${'3,4\n'.repeat(400_000)}`, 'limit of 1048576 bytes'],
  ])('stop the step when one %s', async (_, content, message) => {
    await expect(read(content)).rejects.toSatisfy(fatal(message));
  });
});

describe('a bad row', () => {
  test('is named by its line, and reading goes on', async () => {
    expect(await read('a,b\n"1\n",2\n3\n4,5,6\n"7"x,8\n9,0\n')).toEqual([
      { a: '1\n', b: '2' },
      expect.stringMatching(/line 4 .* 1 field, where the table has 2/),
      expect.stringMatching(/line 5 .* 3 fields/),
      expect.stringMatching(/line 6 .* closing quote of field 1/),
      { a: '9', b: '0' },
    ]);
  });

  test('is not let through by an empty last value', async () => {
    expect(await read('id,name,note\n1,Smith, John,\n2,Bo,\n3,Al,\n')).toEqual([
      expect.stringMatching('4 fields'),
      { id: '2', name: 'Bo', note: '' },
      { id: '3', name: 'Al', note: '' },
    ]);
  });

  test('at an end without a line end is a truncated file', async () => {
    await expect(read('a,b,c\n1,2,3\n4,5')).rejects.toSatisfy(fatal('line 3 .* is truncated'));
  });
});

test('any bytes give items or a named error', async () => {
  const piece = fc.constantFrom(
    ...',,,;\t""\n\n\r a1.-\0\xe9\xff\xfe\x1a',
    'sep=',
    '\xc3\xa9',
    '\xef\xbb\xbf',
    'a,b\n',
  );
  const options = fc.constantFrom(
    {},
    { header: 'false' },
    { quote: 'none' },
    { types: 'a:decimal,b:date' },
    { trailerRecord: '{sum(a)}' },
  );
  const path = inputFile('');
  const property = fc.asyncProperty(
    fc.array(piece, { maxLength: 60, size: 'max' }),
    options,
    async (pieces, properties) => {
      writeFileSync(path, pieces.join(''), 'latin1');
      const outcome = await readAll(csvReader, artifactContext({ path, ...properties })).catch((error) => error);
      expect(Array.isArray(outcome) || outcome instanceof BatchError, outcome.stack).toBe(true);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 1000 });
});

test.each(['a,b\n', '\ufeff"a","b"\n'])('the header %j of a second file is no row', async (header) => {
  expect(await readContent(csvReader, `${header}x,b\n${header}y,2\x1a`)).toEqual([
    { a: 'x', b: 'b' },
    expect.stringMatching(/Line 3 .* repeats the header/),
    { a: 'y', b: '2' },
  ]);
});

test('decimal commas are not taken for delimiters where no header tells', async () => {
  await expect(readContent(csvReader, '1,5;2,5\n2,5;3,5\n', { header: 'false' })).rejects.toSatisfy(
    fatal('Set delimiter'),
  );
});
