import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { listMembers, openKeyed } from '../../../src/index.js';
import { describeDataSet, removeDataSet } from '../../../src/zos/data-sets/data-set.js';
import { defineGroup, listCatalog } from '../../../src/zos/data-sets/emulated-catalog.js';
import { chunk, copyStep, jobXml, linesOf, put, recordsOf, system } from '../../support/data-sets.js';
import { buildNative } from '../../support/local-adapter.js';
import { CHECKPOINTED, every, GENERIC, jobStep, lines, pattern, props, streams, xjcl } from '../../support/xjcl.js';

beforeAll(buildNative, 600_000);

const FIVE = ['one', 'two', 'three', 'four', 'five'];
const [IN, OUT] = ["//'BANK.IN'", "//'BANK.OUT'"];
const copy = (...args: Parameters<typeof copyStep>) => jobXml(copyStep(...args));
const COPYBOOK = { 'a.cpy': '       01 A.\n          05 ID PIC X(3).\n          05 AMOUNT PIC S9(3) COMP-3.\n' };
const account = (id: number, amount: number) => Buffer.from(`c1f0f${id}0${amount}5c`, 'hex');
const WITH_LINE_ENDS = Buffer.from('c125f2155c', 'hex');
const copybook = 'a.cpy';
const completed = { batchStatus: 'COMPLETED', failure: null };

describe('readers and writers', () => {
  test.each(['FB', 'VB'])('a %s data set appears whole, and only when its step has completed', async (recfm) => {
    const { run, spooled } = system();
    put(IN, FIVE, { recfm });
    const failed = await run(copy(IN, OUT, { recfm, lrecl: '20' }), { failAt: 4 });
    expect([failed.batchStatus, linesOf(OUT)]).toEqual(['FAILED', undefined]);
    expect(await failed.restart()).toMatchObject(completed);
    expect(linesOf(OUT)).toEqual(FIVE);
    expect(recordsOf(OUT)?.[0]?.length).toBe(recfm === 'FB' ? 20 : 3);
    expect(spooled()).toEqual([]);
  });

  test('records with any bytes go from FB to VB and back, with the attributes of the catalogue', async () => {
    const { run } = system(COPYBOOK);
    const records = [account(1, 1), WITH_LINE_ENDS, account(3, 0)];
    put(IN, records, { lrecl: 5 });
    const step = (id: string, from: string, to: string, recfm: string, attributes = '') =>
      chunk(['recordReader', { path: from, copybook }], ['recordWriter', { path: to, copybook, recfm }], {
        id,
        attributes,
      });
    const job = jobXml(step('a', IN, "//'BANK.V'", 'VB', 'next="b"'), step('b', "//'bank.v'", OUT, 'FB'));
    expect(await run(job)).toMatchObject(completed);
    expect([recordsOf('BANK.V'), recordsOf(OUT)]).toEqual([records, records]);
    expect(listCatalog().map(({ recfm, lrecl }) => `${recfm} ${lrecl}`)).toEqual(['FB 5', 'FB 5', 'VB 9']);
  });

  test('empty lines survive, and a file can be the other end', async () => {
    const { run, folder } = system({ 'in.txt': 'é\n\n b\n' });
    await run(jobXml(chunk(['textReader', { path: 'in.txt', blankLines: 'keep' }], ['textWriter', { path: OUT }])));
    await run(jobXml(chunk(['textReader', { path: OUT, blankLines: 'keep' }], ['textWriter', { path: 'out.txt' }])));
    expect(readFileSync(join(folder, 'out.txt'), 'utf8')).toBe('é\n\n b\n');
  });

  test('a restart takes an input that was repaired after the checkpoint, and refuses one changed before it', async () => {
    const { run } = system();
    put(IN, FIVE);
    const failed = await run(copy(IN, OUT), { failAt: 4 });
    put(IN, ['ONE', ...FIVE.slice(1)]);
    const refused = await failed.restart();
    expect(refused.failure).toMatch(/ZBT5\d+E.*BANK\.IN/);
    put(IN, [...FIVE.slice(0, 3), 'FOUR']);
    await refused.restart();
    expect(linesOf(OUT)).toEqual(['one', 'two', 'three', 'FOUR']);
  });

  test("a member takes its library's attributes, even as the first, and leaves the others alone", async () => {
    const { run } = system();
    put(IN, FIVE);
    put('BANK.LIB(GONE)', [], { lrecl: 12 });
    removeDataSet({ base: 'BANK.LIB', member: 'GONE' });
    expect(await run(copy(IN, "//'BANK.LIB(A)'"))).toMatchObject(completed);
    expect(await run(copy("//'BANK.LIB(A)'", "//'BANK.LIB(B)'", { disposition: 'NEW' }))).toMatchObject(completed);
    expect(await run(copy(IN, "//'BANK.LIB2(C)'"))).toMatchObject(completed);
    expect(['BANK.LIB(A)', 'BANK.LIB(B)', 'BANK.LIB2(C)'].map(linesOf)).toEqual([FIVE, FIVE, FIVE]);
    expect(describeDataSet({ base: 'BANK.LIB', member: 'B' })?.longest).toBe(12);
  });

  test.each([
    ['OLD', FIVE],
    ['MOD', ['old', ...FIVE]],
  ])('a DD with DISP=%s keeps its meaning', async (disposition, expected) => {
    const { run } = system();
    put(IN, FIVE);
    put(OUT, ['old']);
    vi.stubEnv('DD_INPUT', 'BANK.IN');
    vi.stubEnv('DD_OUTPUT', `DSN=BANK.OUT,DISP=${disposition}`);
    await (await run(copy('DD:INPUT', '//DD:OUTPUT'), { failAt: 3 })).restart();
    expect(linesOf(OUT)).toEqual(expected);
  });

  test('a writer that appends empties no DD, whatever its disposition', async () => {
    const { run } = system();
    put(IN, FIVE);
    for (const name of [OUT, "//'BANK.LIB(A)'"]) put(name, ['old']);
    const job = jobXml(copyStep(IN, 'DD:OUTPUT', { append: 'true' }));
    vi.stubEnv('DD_OUTPUT', 'DSN=BANK.OUT,DISP=OLD');
    await run(job);
    expect(linesOf(OUT)).toEqual(['old', ...FIVE]);
    vi.stubEnv('DD_OUTPUT', 'DSN=BANK.LIB(A),DISP=OLD');
    expect([(await run(job)).failure, linesOf('BANK.LIB(A)')]).toEqual([expect.stringMatching('ZBT9907E'), ['old']]);
  });

  test('appended CSV does not repeat its header, and must have the same one', async () => {
    const { run } = system({ 'a.csv': 'x,y\n1,2\n', 'b.csv': 'x,z\n3,4\n' });
    const append = (path: string) =>
      run(jobXml(chunk(['csvReader', { path }], ['csvWriter', { path: OUT, disposition: 'MOD' }])));
    await append('a.csv');
    await append('a.csv');
    expect((await append('b.csv')).failure).toMatch('ZBT9922E');
    expect(linesOf(OUT)).toEqual(['x,y', '1,2', '1,2']);
  });

  test('partitions split a data set and join their output in order', async () => {
    const { run, spooled } = system();
    const many = Array.from({ length: 30 }, (_, index) => `line ${index}`);
    put(IN, many);
    const after = `<partition><mapper ref="fileRangeMapper"><properties><property name="partitions" value="3"/></properties></mapper></partition>`;
    const failed = await run(copy(IN, OUT, { disposition: 'MOD', trailerRecord: 'T{count}' }, { after }), {
      failAt: 5,
    });
    expect(await failed.restart()).toMatchObject(completed);
    expect(linesOf(OUT)).toEqual([...many, 'T30']);
    expect(spooled()).toEqual([]);
  });

  test('a record that does not fit can be skipped, and is never cut short', async () => {
    const { run } = system();
    put(IN, FIVE);
    const skips = '<skippable-exception-classes><include class="java.lang.Exception"/></skippable-exception-classes>';
    const job = copy(IN, OUT, { recfm: 'FB', lrecl: '4' }).replace('</chunk>', `${skips}</chunk>`);
    expect(await run(job.replace('item-count="2"', 'item-count="1"'))).toMatchObject(completed);
    expect(linesOf(OUT)).toEqual(['one', 'two', 'four', 'five']);
  });

  test('a new data set that runs out of space is not left behind, and a restart with more completes it', async () => {
    const { run } = system();
    put(IN, FIVE);
    const job = copy(IN, OUT, { recfm: 'F', lrecl: '30000', disposition: 'NEW', space: "#{jobParameters['space']}" });
    const failed = await run(job, { parameters: { space: '(TRK,1)' } });
    expect([failed.failure, linesOf(OUT)]).toEqual([expect.stringMatching(/out of space.*SD37/), undefined]);
    await failed.restart({ parameters: { space: '(CYL,(1,1),RLSE)' } });
    expect(linesOf(OUT)).toEqual(FIVE);
    expect(listCatalog().at(-1)).toMatchObject({ primary: 15, secondary: 15 });
  });

  test.each([
    ['ZBT9903E', "//'BANK.NONE'", OUT, {}],
    ['ZBT9903E', "//'BANK.LIB(NONE)'", OUT, {}],
    ['ZBT9903E', IN, OUT, { disposition: 'OLD' }],
    ['ZBT9904E', 'DD:NONE', OUT, {}],
    ['ZBT9902E', '//BANK.IN', OUT, {}],
    ['ZBT9902E', "//'BANK.TOOLONGBY1'", OUT, {}],
    ['ZBT9907E', "//'BANK.LIB'", OUT, {}],
    ['ZBT9907E', IN, "//'BANK.LIB'", {}],
    ['ZBT9907E', IN, "//'BANK.BINARY(A)'", {}],
    ['ZBT9908E', IN, "//'BANK.BINARY'", { recfm: 'VB' }],
    ['ZBT9909E', IN, "//'BANK.BINARY'", { disposition: 'NEW' }],
    ['ZBT9911E', "//'BANK.BINARY'", OUT, {}],
    ['"disposition"', IN, "//'BANK.LIB(A)'", { disposition: 'MOD' }],
    ['"space"', IN, OUT, { space: 'plenty' }],
    ['"blksize"', IN, OUT, { recfm: 'FB', lrecl: '80', blksize: '100' }],
    ['BANK.IN', IN, "//'bank.in'", {}],
  ])('%s: from %s to %s with %j fails before any work', async (text, from, to, properties) => {
    const { run } = system();
    put(IN, FIVE);
    put('BANK.LIB(A)', FIVE);
    put('BANK.BINARY', [WITH_LINE_ENDS], { lrecl: 5 });
    const { failure, steps } = await run(copy(from, to, properties));
    expect(failure).toMatch(text);
    expect(steps[0]?.metrics.READ_COUNT).toBe(0);
    expect([linesOf(IN), linesOf(OUT)]).toEqual([FIVE, undefined]);
  });
});

describe('generations', () => {
  const day = (relative: string) => `//'BANK.DAY(${relative})'`;

  test('hold across steps and restarts while the group moves on, and the next instance sees the new ones', async () => {
    const { run } = system();
    defineGroup('BANK.DAY', 4);
    put('BANK.DAY.G0001V00', ['first']);
    put('BANK.DAY.G0002V00', FIVE);
    const job = jobXml(
      copyStep(day('0'), day('+1'), {}, { id: 'a', attributes: 'next="b" allow-start-if-complete="true"' }),
      copyStep(day('+1'), OUT, {}, { id: 'b', attributes: 'next="c"' }),
      copyStep(day('-1'), OUT, { append: 'true' }, { id: 'c' }),
    );
    const failed = await run(job, { failAt: { step: 'b', item: 3 } });
    put('BANK.DAY.G0004V00', ['later']);
    expect(await failed.restart()).toMatchObject(completed);
    expect([linesOf('BANK.DAY.G0003V00'), linesOf(OUT)]).toEqual([FIVE, [...FIVE, 'first']]);

    await run(copy(day('0'), day('+1')));
    expect(linesOf('BANK.DAY.G0005V00')).toEqual(['later']);
    expect(linesOf('BANK.DAY.G0001V00')).toBeUndefined();
  });

  test('(+1) needs a group, and never replaces the generation that another job has made meanwhile', async () => {
    const { run } = system();
    put(IN, FIVE);
    const noGroup = await run(copy(IN, "#{jobParameters['to']}"), { parameters: { to: day('+1') } });
    expect(noGroup.failure).toMatch('ZBT9913E');
    defineGroup('BANK.DAY', 4);
    const failed = await noGroup.restart({ failAt: 4 });
    put('BANK.DAY.G0001V00', ['theirs']);
    const refused = await failed.restart();
    expect(refused.failure).toMatch('ZBT9909E');
    await refused.restart({ parameters: { to: day('+2') } });
    expect(['BANK.DAY.G0001V00', 'BANK.DAY.G0002V00'].map(linesOf)).toEqual([['theirs'], FIVE]);
  });

  test('start again at 1 after 9999', async () => {
    const { run } = system();
    defineGroup('BANK.DAY', 4);
    put('BANK.DAY.G9999V00', FIVE);
    await run(copy(day('0'), day('+1')));
    await run(copy(day('0'), day('+1')));
    expect(linesOf('BANK.DAY.G0002V00')).toEqual(FIVE);
  });
});

describe('a KSDS', () => {
  const KEYED = "//'BANK.KSDS'";
  const load = (...ids: number[]) =>
    put(
      KEYED,
      ids.map((id) => account(id, id)),
      { lrecl: 5, keyLength: 3, keyOffset: 0 },
    );
  const reading = (more = {}) =>
    jobXml(chunk(['recordReader', { path: KEYED, copybook, ...more }], ['csvWriter', { path: OUT, header: 'false' }]));

  test.each([
    [[0, 1, 2, 4, 5], 'A01,15 A02,25 A04,45 A05,55'],
    [[4, 5], 'A01,15 A02,25 A04,45 A05,55'],
    [[1], 'A01,15 A02,25'],
  ])('resumes after its last key when it then holds %j', async (ids, expected) => {
    const { run } = system(COPYBOOK);
    load(1, 2, 3, 4);
    const failed = await run(reading(), { failAt: 3 });
    load(...ids);
    await failed.restart();
    expect(linesOf(OUT)?.join(' ')).toBe(expected);
  });

  test('is read between two keys', async () => {
    const { run } = system(COPYBOOK);
    load(1, 3, 4, 5);
    await run(reading({ fromKey: 'A02', toKey: "X'C1F0F4'" }));
    expect(linesOf(OUT)).toEqual(['A03,35', 'A04,45']);
  });

  test('is read by key', async () => {
    async function lookUp(context) {
      const accounts = await openKeyed(context, { path: KEYED, copybook });
      return { processItem: (id: string) => `${id} ${accounts.get(id)?.AMOUNT ?? 'none'}` };
    }
    const { run } = system(COPYBOOK, { lookUp });
    load(1, 3, 4);
    put(IN, ['A04', 'A02', 'A0', 'A09', 'A01']);
    await run(copy(IN, OUT, {}, { inside: '<processor ref="lookUp"/>' }));
    expect(linesOf(OUT)).toEqual(['A04 45', 'A02 none', 'A0 none', 'A09 none', 'A01 15']);
  });
});

test("a library's directory is listed in EBCDIC order over many blocks, and resumes by name", async () => {
  const names = [...'$ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789'].map((last) => `M${last}`);
  const listed: unknown[] = [];
  const lists = (context) => ({
    process: async () => void listed.push(...(await listMembers(context, "//'BANK.LIB'"))),
  });
  const { run } = system({}, { lists });
  for (const name of names.toReversed()) put(`BANK.LIB(${name})`, []);
  await run(jobXml('<step id="a"><batchlet ref="lists"/></step>'));
  expect(listed).toEqual(names.map((name) => ({ name, isAlias: false })));

  const writer = ['csvWriter', { path: OUT, columns: 'name', header: 'false' }] as const;
  const failed = await run(jobXml(chunk(['memberReader', { path: "//'BANK.LIB'" }], writer)), { failAt: 30 });
  removeDataSet({ base: 'BANK.LIB', member: 'MA' });
  await failed.restart();
  expect(linesOf(OUT)).toEqual(names);
});

describe("xJCL's ZFile streams", () => {
  const artifacts = {
    Work: () => ({ processRecord: (record) => record }),
    Lines: lines,
    Records: () => ({ fetchRecord: (input) => input.read(), writeRecord: (output, record) => output.write(record) }),
    Bytes: () => ({ fetchRecord: (input) => input.readUpTo(7), writeRecord: (output, bytes) => output.write(bytes) }),
  };
  const job = (kind: string, IMPLCLASS: string, read: string, write: string) => {
    const both = streams(
      ['inputStream', pattern(`${kind}Reader`), { DSNAME: 'BANK.IN', IMPLCLASS, ds_parameters: read }],
      ['outputStream', pattern(`${kind}Writer`), { DSNAME: OUT, IMPLCLASS, ds_parameters: write }],
    );
    return xjcl(every(2), jobStep('a', GENERIC, CHECKPOINTED, both, props({ BATCHRECORDPROCESSOR: 'Work' })));
  };

  test.each([
    ['ZFileRecordOrientedData', 'Records', 'rb,recfm=fb,type=record,lrecl=10', 'wb,recfm=fb,type=record,lrecl=10'],
    ['ZFileStreamOrientedText', 'Lines', 'rt', 'wt,recfm=fb,lrecl=10,space=(cyl,(1,1))'],
    ['ZFileStreamOrientedByte', 'Bytes', 'rb', 'wb,recfm=fb,lrecl=10'],
  ])('%s copies through a restart, and appends in mode a', async (kind, className, read, write) => {
    let calls = 0;
    const Work = () => ({
      processRecord(record) {
        if (++calls === 4) throw new Error('once');
        return record;
      },
    });
    const { run } = system({}, { ...artifacts, Work });
    put(IN, FIVE);
    const failed = await run(job(kind, className, read, write));
    expect(failed.batchStatus).toBe('FAILED');
    expect(await failed.restart()).toMatchObject(completed);
    expect(recordsOf(OUT)).toEqual(recordsOf(IN));
    await run(job(kind, className, read, write.replace('w', 'a')));
    expect(linesOf(OUT)).toEqual([...FIVE, ...FIVE]);
  });

  test.each([
    ['rb,lrecl=80', 'ZBT9908E'],
    ['wb', '"ds_parameters"'],
    ['rb,byteseek', 'without byteseek'],
  ])('a reader refuses %s', async (read, text) => {
    const { run } = system({}, artifacts);
    put(IN, FIVE);
    expect((await run(job('ZFileRecordOrientedData', 'Records', read, 'wb'))).failure).toMatch(text);
  });
});
