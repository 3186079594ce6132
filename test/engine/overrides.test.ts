import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { csvReader, flow, split, sqlWriter, step } from '../../src/index.js';
import { collectingWriter, listReader, runJob } from '../../src/testing/index.js';
import { connectTo, newSqliteUrl } from '../support/database.js';
import { tempFolder } from '../support/folders.js';
import { Bad, doing, failing, numbers, raise, runOne, runSteps, stepNames } from '../support/jobs.js';
import { parallelJob } from '../support/parallel-job.js';
import { CHECKPOINTED, every, GENERIC, guard, jobStep, lines, pattern, props, streams, xjcl } from '../support/xjcl.js';

const reason = 'INC-7';
const REJECT = { override: { reason, rejectFailedRecord: true } };
const bypass = (bypassStep, more = {}) => ({ override: { reason, bypassStep, ...more } });
const rerun = (rerunFromStep) => ({ override: { reason, rerunFromStep } });
const without = (count: number, ...missing: number[]) => numbers(count).filter((id) => !missing.includes(id));

/** Each item leaves a row in `seen` when it is processed, and one in `posted` when it is written. */
async function ledger(check = 'id > 0') {
  const url = newSqliteUrl();
  const connection = connectTo(url);
  await connection.execute(`CREATE TABLE posted (id INTEGER CHECK (${check}))`);
  await connection.execute('CREATE TABLE seen (id INTEGER)');
  const ids = async (table) => (await connection.query(`SELECT id FROM ${table} ORDER BY id`)).map(({ id }) => id);
  const posting = (reader, fails = (_id) => false, properties = {}) =>
    step('post')
      .read(reader, properties)
      .map(async (item, { dataSource }) => {
        const id = item.id ?? item;
        await dataSource().execute('INSERT INTO seen VALUES (?)', [id]);
        return fails(id) ? raise(new Bad(`no ${id}`)) : { id };
      })
      .write(sqlWriter, { dataSource: url, table: 'posted' })
      .itemCount(4);
  return { posting, tables: async () => [await ids('posted'), await ids('seen')] };
}

describe('rejecting the failed record', () => {
  test.each([
    ['process', 'id > 0', (id) => id === 7],
    ['write', 'id <> 7', undefined],
  ])('that fails to %s leaves none of its SQL, and posts each other once', async (phase, check, fails) => {
    const { posting, tables } = await ledger(check);
    const failed = await runOne(posting(listReader(numbers(10)), fails));
    const done = await failed.restart(REJECT);

    expect([failed.batchStatus, done.batchStatus]).toEqual(['FAILED', 'COMPLETED']);
    expect(await tables()).toEqual([without(10, 7), without(10, 7)]);
    expect(done.rejects).toMatchObject([{ recordNumber: 7, phase, raw: '7' }]);
    expect(done.rejects[0].cause).toMatch(/^ZBT3100W: .* by test, because: INC-7\nCaused by: /);
    expect(done.step('post').balance).toEqual({ read: 6, written: 5, filtered: 0, skipped: 1 });
  });

  test('that cannot be read keeps its raw text', async () => {
    const path = join(tempFolder({ 'in.csv': 'id\n1\n2\nx3\n4\n' }), 'in.csv');
    const { posting, tables } = await ledger();
    const done = await (await runOne(posting(csvReader, undefined, { path, types: 'id:integer' }))).restart(REJECT);

    expect(done.rejects).toMatchObject([{ recordNumber: 3, phase: 'read', raw: 'x3' }]);
    expect((await tables())[0]).toEqual([1, 2, 4]);
  });

  test.each([
    ['process', 'id > 0', (id) => id === 6 || id === 7],
    ['write', 'id NOT IN (6, 7)', undefined],
  ])('is good for one record, when two fail to %s in one chunk', async (_phase, check, fails) => {
    const { posting, tables } = await ledger(check);
    const second = await (await runOne(posting(listReader(numbers(10)), fails))).restart(REJECT);
    const done = await second.restart(REJECT);

    expect([second.batchStatus, done.batchStatus]).toEqual(['FAILED', 'COMPLETED']);
    expect(done.rejects.map(({ recordNumber }) => recordNumber)).toEqual([6, 7]);
    expect(await tables()).toEqual([without(10, 6, 7), without(10, 6, 7)]);
  });

  test('sets no record aside that has been repaired', async () => {
    const path = join(tempFolder({ 'in.csv': 'id\n1\nx\n3\n' }), 'in.csv');
    const { posting, tables } = await ledger();
    const failed = await runOne(posting(csvReader, undefined, { path, types: 'id:integer' }));
    writeFileSync(path, 'id\n1\n2\n3\n');
    const done = await failed.restart(REJECT);

    expect([done.rejects, (await tables())[0]]).toEqual([[], [1, 2, 3]]);
    expect(done.log.join('\n')).toContain('ZBT3101W');
  });

  test('still holds at a later restart, if the job stopped before the record', async () => {
    const { posting, tables } = await ledger();
    const failed = await runOne(posting(listReader(numbers(10)), (id) => id === 8));
    const done = await (await failed.restart({ ...REJECT, stopAt: 1 })).restart();

    expect(done.batchStatus).toBe('COMPLETED');
    expect((await tables())[0]).toEqual(without(10, 8));
  });

  test.each([
    ['before the record is found', 1, 'id <> 7', 'COMPLETED'],
    ['after the reject, and is then used up', 2, 'id NOT IN (6, 8)', 'FAILED'],
  ])('in a failed write outlasts a stop %s', async (_when, stopAt, check, batchStatus) => {
    const { posting } = await ledger(check);
    const stopped = await (await runOne(posting(listReader(numbers(10))))).restart({ ...REJECT, stopAt });
    const last = await stopped.restart();

    expect([stopped.batchStatus, last.batchStatus, last.rejects.length]).toEqual(['STOPPED', batchStatus, 1]);
  });

  test('takes one from each partition that failed', async () => {
    const writer = collectingWriter();
    const fails = (id, { step }) => (id === step.partition.index + 2 ? raise(new Bad()) : id);
    const failed = await runOne(
      step('a')
        .read(listReader(numbers(3)))
        .map(fails)
        .write(writer)
        .partitions(3),
    );
    const done = await failed.restart(REJECT);

    expect(done.rejects.map(({ partition, raw }) => [partition, raw])).toEqual([
      [0, '2'],
      [1, '3'],
    ]);
    expect(writer.items).toEqual([1, 3, 1, 2, 1, 2, 3]);
  });

  test('is refused where no record is to blame', async () => {
    const full = Object.assign(new Error('full'), { code: 'ENOSPC' });
    const chunked = step('a')
      .read(listReader([1]))
      .map(() => raise(full))
      .write(collectingWriter());
    for (const failed of [await runOne(chunked), await runSteps(doing('a', () => raise(new Bad())))])
      await expect(failed.restart(REJECT)).rejects.toThrow('ZBT6202E');
  });

  test.each(['fetchRecord', 'processRecord', 'writeRecord'])('in xJCL, when %s throws', async (method) => {
    const folder = tempFolder({ 'in.txt': `${numbers(9).join('\n')}\n` });
    const passing = (name, record) => (name === method && record === '6' ? raise(new Bad()) : record);
    const artifacts = {
      Lines: () => ({
        fetchRecord: (input) => passing('fetchRecord', input.readLine()),
        writeRecord: (output, record) => lines().writeRecord(output, passing('writeRecord', record)),
      }),
      Work: () => ({ processRecord: (record) => passing('processRecord', record) }),
    };
    const files = streams(
      ['inputStream', pattern('TextFileReader'), { IMPLCLASS: 'Lines', FILENAME: 'in.txt' }],
      ['outputStream', pattern('TextFileWriter'), { IMPLCLASS: 'Lines', FILENAME: 'out.txt' }],
    );
    const text = xjcl(every(4), jobStep('a', GENERIC, CHECKPOINTED, files, props({ BATCHRECORDPROCESSOR: 'Work' })));
    const done = await (await runJob(text, { application: { artifacts }, folder })).restart(REJECT);

    expect(done.batchStatus).toBe('COMPLETED');
    expect(done.rejects).toMatchObject([{ recordNumber: 6, raw: '6' }]);
    expect(readFileSync(join(folder, 'out.txt'), 'utf8')).toBe(`${without(9, 6).join('\n')}\n`);
    expect(done.step('a').balance).toEqual({ read: 5, written: 4, filtered: 0, skipped: 1 });
  });

  /** A step from xJCL that copies the numbers 1 to 9 to the table `posted`. */
  async function copying(check: string, Work) {
    const [url, folder] = [newSqliteUrl(), tempFolder({ 'in.txt': `${numbers(9).join('\n')}\n` })];
    const connection = connectTo(url);
    await connection.execute(`CREATE TABLE posted (id INTEGER CHECK (${check}))`);
    const artifacts = {
      Lines: lines,
      Insert: () => ({
        getSQLQuery: () => 'INSERT INTO posted VALUES (?)',
        writeRecord: (row, id) => row.setValues(id),
      }),
      Rate: () => ({ read: () => 1, externalizeCheckpointInformation: () => '' }),
      Work: ({ grid }) => {
        const stream = (name) => grid.getBatchDataStream(name);
        return {
          createJobStep: () => Work.create?.(stream),
          async processJobStep() {
            const id = await stream('in').read();
            if (id !== null) await Work.process(Number(id), stream('out'), grid);
            return id === null ? 'STEP_COMPLETE' : 'STEP_CONTINUE';
          },
        };
      },
    };
    const all = streams(
      ['in', pattern('TextFileReader'), { IMPLCLASS: 'Lines', FILENAME: 'in.txt' }],
      ['rate', 'Rate'],
      ['out', pattern('JDBCWriter'), { IMPLCLASS: 'Insert', dataSource: url }],
    );
    const text = xjcl(every(4), jobStep('a', 'Work', CHECKPOINTED, all));
    const posted = async () => (await connection.query('SELECT id FROM posted ORDER BY id')).map(({ id }) => id);
    return { failed: await runJob(text, { application: { artifacts }, folder }), posted };
  }

  test.each([
    ['in a batch of its writer', 'id NOT IN (6, 7)', { process: (id, out) => out.write(id) }],
    ['in its own code', 'id > 0', { process: (id, out) => (id === 6 || id === 7 ? raise(new Bad()) : out.write(id)) }],
    [
      'after createJobStep has read another stream',
      'id NOT IN (6, 7)',
      { create: (stream) => stream('rate').read(), process: (id, out) => out.write(id) },
    ],
    [
      'to be written, although they count as filtered',
      'id NOT IN (6, 7)',
      { process: (id, out, grid) => grid.filterRecord() ?? out.write(id) },
    ],
  ])('in xJCL gets past two records in a row that fail %s', async (_how, check, Work) => {
    const { failed, posted } = await copying(check, Work);
    const second = await failed.restart(REJECT);
    const done = await second.restart(REJECT);

    expect([second.batchStatus, done.batchStatus]).toEqual(['FAILED', 'COMPLETED']);
    expect([done.rejects.map(({ raw }) => raw), await posted()]).toEqual([['6', '7'], without(9, 6, 7)]);
  });

  test("reaches a parallel job's sub-job, and rejects nothing for a step that reads no stream", async () => {
    const parallel = await parallelJob({ record: (record) => (record === 'B3' ? raise(new Bad()) : undefined) });
    expect(await parallel.run()).toMatchObject({ batchStatus: 'FAILED', hasFailedRecord: true });
    await parallel.service.restart({ instanceId: 1 }, { parameters: {}, keepParameters: true, ...REJECT });

    expect((await parallel.ended()).batchStatus).toBe('FAILED');
    expect(parallel.log.join('\n')).toContain('ZBT3100W');
  });
});

describe('bypassing a step', () => {
  test('goes on after it, and no later restart runs it', async () => {
    const [ran, once] = [[], failing(new Bad())];
    const failed = await runSteps(
      doing('a', () => raise(new Bad())),
      doing('b', once),
      doing('c', () => void ran.push('c')),
    );
    const second = await failed.restart(bypass('a'));
    const done = await second.restart();

    expect(second.steps.map(({ batchStatus }) => batchStatus)).toEqual(['COMPLETED', 'FAILED']);
    expect(second.log.join('\n')).toMatch(/ZBT3102W: Step a .* by test, because: INC-7/);
    expect([stepNames(done), ran]).toEqual([['b', 'c'], ['c']]);
  });

  test('says that the output of a chunk step stays unfinished', async () => {
    const { posting } = await ledger('id <> 7');
    const done = await (await runOne(posting(listReader(numbers(10))))).restart(bypass('post'));
    expect(done.log.join('\n')).toContain('ZBT3108W: Step post');
  });

  test('waits for a step that is not reached yet', async () => {
    const failed = await runSteps(
      doing('a', failing(new Bad(), 2)),
      doing('b', () => raise(new Bad())),
    );
    expect((await (await failed.restart(bypass('b'))).restart()).batchStatus).toBe('COMPLETED');
  });

  test('needs an exit status that leads on', async () => {
    const artifacts = { fine: () => ({ process() {} }), broken: () => ({ process: () => raise(new Bad()) }) };
    const text = `<job id="nightly" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
      <step id="a"><batchlet ref="broken"/><next on="OK" to="b"/></step><step id="b"><batchlet ref="fine"/></step></job>`;
    const failed = await runJob(text, { application: { artifacts } });

    await expect(failed.restart(bypass('a'))).rejects.toThrow('matches one of: OK');
    expect(stepNames(await failed.restart(bypass('a', { exitStatus: 'OK' })))).toEqual(['a', 'b']);
  });

  test('in xJCL gives it return code 0 for the guards', async () => {
    const artifacts = {
      Fine: () => ({ processJobStep: () => 'STEP_COMPLETE' }),
      Broken: () => ({ processJobStep: () => raise(new Bad()) }),
    };
    const text = xjcl(jobStep('a', 'Broken'), jobStep('b', 'Fine', guard('AND', ['a', 'eq', 0])));
    const done = await (await runJob(text, { application: { artifacts } })).restart(bypass('a'));

    expect([done.exitStatus, stepNames(done)]).toEqual(['0', ['a', 'b']]);
  });
});

describe('rerunning from a step', () => {
  test('starts it and those after it afresh, once, through later restarts', async () => {
    const [writer, once, twice] = [collectingWriter(), failing(new Bad()), failing(new Bad())];
    let runs = 0;
    const last = step('d')
      .read(listReader(numbers(4)))
      .map((id) => (id === 3 && once()) || id)
      .write(writer)
      .itemCount(2);
    const failed = await runSteps(
      doing('a'),
      doing('b'),
      doing('c', () => (++runs === 2 ? twice() : undefined)),
      last,
    );
    const second = await failed.restart(rerun('b'));
    const done = await second.restart();

    expect([stepNames(second), stepNames(done)]).toEqual([
      ['b', 'c'],
      ['c', 'd'],
    ]);
    expect([done.step('d').balance.read, writer.items]).toEqual([4, numbers(4)]);
  });

  test('leaves the flows beside its own alone', async () => {
    const both = split('both', flow('left', doing('l1'), doing('l2'), doing('l3')), flow('right', doing('r1')));
    const failed = await runSteps(doing('a'), both, doing('z', failing(new Bad())));
    expect(stepNames(await failed.restart(rerun('l2')))).toEqual(['l2', 'l3', 'z']);
  });

  test('is not led past it by a stop', async () => {
    const statuses = ['HOLD', 'GO'];
    const held = doing('b', () => statuses.shift()).stopOn('HOLD', { restart: 'c' });
    const stopped = await runSteps(doing('a'), held, doing('c'));
    expect(stepNames(await stopped.restart(rerun('b')))).toEqual(['b', 'c']);
  });
});

test.each([
  [{ reason, bypassStep: 'lod' }, /no step "lod".*"load"/],
  [{ reason, rerunFromStep: 'later' }, /ZBT6203E/],
  [{ reason, bypassStep: 'load', rerunFromStep: 'load' }, /ZBT6200E/],
  [{ reason }, /ZBT6200E/],
  [{ reason, rerunFromStep: 'load', exitStatus: 'OK' }, /ZBT6201E/],
  [{ reason: ' ', bypassStep: 'load' }, /give the reason/],
])('the override %j is refused', async (override, message) => {
  const failed = await runSteps(doing('load', failing(new Bad())), doing('later'));
  await expect(failed.restart({ override })).rejects.toThrow(message);
  expect((await failed.restart()).batchStatus).toBe('COMPLETED');
});
