import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortBatchlet } from '../../../src/index.js';
import { projectRoot } from '../../support/folders.js';
import { prepareSort, sort, sortLines } from './sort.js';

const control = 'SORT FIELDS=(1,1,CH,A)';
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const manyLines = (count: number) =>
  Array.from({ length: count }, (_, n) => `${String((n * 7919) % 1000).padStart(3, '0')} ${String(n).padEnd(40)}\n`);

test('any records come out as a stable sort in memory orders them', async () => {
  const record = fc.tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: -200, max: 200 }));
  const encode = ([packed, binary], index: number) =>
    hex(
      `${Math.abs(packed)}${packed < 0 ? 'd' : 'c'}${(binary & 0xffff).toString(16).padStart(4, '0')}${index.toString(16).padStart(2, '0')}`,
    );
  const property = fc.asyncProperty(fc.array(record, { maxLength: 200, size: 'max' }), async (values) => {
    const records = values.map((value, index) => ({ value, bytes: encode(value, index) }));
    const expected = records
      .filter(({ value }) => value[1] >= -150)
      .sort((a, b) => b.value[0] - a.value[0] || a.value[1] - b.value[1]);
    const join = (list) => Buffer.concat(list.map(({ bytes }) => bytes));
    const statements = 'SORT FIELDS=(1,1,PD,D,2,2,FI,A) OMIT COND=(2,2,FI,LT,-150)';
    expect(await sort(join(records), { lrecl: '4', control: statements })).toEqual(join(expected));
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test.each(['0.25', '1', '64'])('with %s MB of memory the order is stable, and no work file is left', async (memory) => {
  const lines = [...manyLines(60_000), `500${'x'.repeat(300_000)}\n`];
  const { run, folder } = prepareSort(lines.join(''), { control: 'SORT FIELDS=(1,3,ZD,A)', memory });
  const expected = lines.toSorted((a, b) => Number(a.slice(0, 3)) - Number(b.slice(0, 3))).join('');
  expect((await run()).toString() === expected).toBe(true);
  expect(readdirSync(folder)).toEqual(['in', 'out']);
});

test('text keeps its empty lines and its kind of line end', async () => {
  const run = async (input) => (await sort(input, { control })).toString();
  expect([await run('b\n\na'), await run('\ufeffb\r\na\r\n'), await run('')]).toEqual(['\na\nb\n', 'a\r\nb\r\n', '']);
  await expect(run('b\ra\r')).rejects.toThrow('carriage return alone');
  expect(await sort(hex('f115 c115'), { control, codepage: '037' })).toEqual(hex('c115 f115'));
});

test('variable records are addressed with their descriptor, and keep their blocking', async () => {
  const [b, a] = ['00060000 c2c2', '00050000 c1'];
  const run = (input, more) => sort(hex(input), { recfm: 'VB', control: 'SORT FIELDS=(5,1,CH,A)', ...more });
  expect(await run(b + a)).toEqual(hex(a + b));
  expect(await run(`000f0000 ${b}${a}`)).toEqual(hex(`000f0000 ${a}${b}`));
  expect(await run(b + a, { control: 'OPTION COPY INCLUDE COND=(1,2,BI,EQ,6)' })).toEqual(hex(b));

  await expect(run(b + a, { control: 'SORT FIELDS=(6,1,CH,A)' })).rejects.toThrow(
    /Record 2 of .*too few for the field 6,1,CH/,
  );
  expect(await run(b + a, { control: 'SORT FIELDS=(6,1,ZD,A) OPTION VLSHRT' })).toEqual(hex(a + b));
  const omit = "OMIT COND=(6,1,CH,NE,C'B') OPTION COPY";
  expect(await run(b + a, { control: `${omit},VLSHRT` })).toEqual(hex(b + a));
  expect(await run(b + a, { control: `${omit},VLSCMP` })).toEqual(hex(b));
});

test('several inputs are read in order, and a comma in a parameter is part of a path', async () => {
  const options = { files: { 'x,y': 'b2\na2' }, parameters: { p: 'x,y' } };
  expect(await sortLines('b1|a1', { control, input: "in, #{jobParameters['p']}" }, options)).toBe('a1|a2|b1|b2');
});

test.each([
  ['001c 00', {}, /Record 2 of .* is truncated/],
  ['001c 0a1c', {}, /1,2,PD of Record 2 of .* is X'0A1C'/],
  ['001c', { input: 'in, absent' }, /absent.*does not exist/],
  ['001c', { output: '.' }, 'not a plain file'],
])('the input %s with %o fails, and leaves the old output', async (input, more, cause) => {
  const properties = { lrecl: '2', control: 'SORT FIELDS=(1,2,PD,A)', ...more };
  const { run, folder } = prepareSort(hex(input), properties, { files: { out: 'old' } });
  await expect(run()).rejects.toThrow(cause);
  expect([readdirSync(folder), readFileSync(join(folder, 'out'), 'utf8')]).toEqual([['in', 'out'], 'old']);
});

test('a file is sorted onto itself only if doing so twice changes nothing, and keeps its permissions', async () => {
  const { run, folder } = prepareSort('b\na\n', { control, output: 'in' });
  chmodSync(join(folder, 'in'), 0o600);
  expect([`${await run()}`, `${await run()}`]).toEqual(['a\nb\n', 'a\nb\n']);
  expect(statSync(join(folder, 'in')).mode & 0o777).toBe(0o600);
  await expect(sort('a\n', { control: `${control},SKIPREC=1`, output: './in' })).rejects.toThrow('ZBT4307E');
  await expect(sort('a\n', { control, input: 'in, in', output: 'in' })).rejects.toThrow('ZBT4307E');
});

test('a sort lets the event loop run, so that a stop ends it with no output', async () => {
  const { context, folder } = prepareSort(manyLines(200_000).join(''), { control, memory: '1' });
  const batchlet = sortBatchlet(context);
  const stopOnceBusy = () => (readdirSync(folder).length > 1 ? batchlet.stop() : setImmediate(stopOnceBusy));
  stopOnceBusy();
  await batchlet.process();
  expect(readdirSync(folder)).toEqual(['in']);
});

test('a killed sort leaves no output, and its restart no work file', async () => {
  const lines = manyLines(200_000);
  const { context, folder, run } = prepareSort(lines.join(''), { control, memory: '1' });
  const script = `
    import { readdirSync } from 'node:fs';
    import { resolve } from 'node:path';
    import { sortBatchlet } from '${join(projectRoot, 'dist/streams/sort/sort-batchlet.js')}';
    setInterval(() => readdirSync('.').length > 1 && process.kill(process.pid, 'SIGKILL'), 1);
    await sortBatchlet({ ...${JSON.stringify(context)}, dataPath: resolve }).process();`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script], { cwd: folder, stdio: 'inherit' });
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  expect(readdirSync(folder)).toEqual([expect.stringMatching(/^\.zbatch-sort-/), 'in']);
  expect(await run()).toHaveLength(lines.join('').length);
  expect(readdirSync(folder)).toEqual(['in', 'out']);
});

test('SUM FIELDS=NONE keeps the first record with each key, also through work files', async () => {
  const keyOf = (n: number) => `${(n * 7) % 500}`.padStart(3, '0');
  const lines = Array.from({ length: 20_000 }, (_, n) => `${keyOf(n)} ${n}`.padEnd(60, '.'));
  const output = await sort(lines.join('\n'), { control: 'SORT FIELDS=(1,3,ZD,A) SUM FIELDS=NONE', memory: '0.25' });
  expect(output.toString()).toBe(`${lines.slice(0, 500).sort().join('\n')}\n`);
});

test('MERGE takes equal keys in the order of its inputs', async () => {
  const properties = { input: 'in, more', control: 'MERGE FIELDS=(1,1,CH,A)' };
  expect(`${await sort('a1\nc1\n', properties, { files: { more: 'a2\nb2\n' } })}`).toBe('a1\na2\nb2\nc1\n');
});

test('ASCII records are not compared with the constants of the default code page', async () => {
  const properties = { lrecl: '6', control: "OPTION COPY INCLUDE COND=(1,2,CH,EQ,C'03')" };
  await expect(sort('03AA 102BB 203CC 3', properties)).rejects.toThrow('Set codepage to ascii');
});
