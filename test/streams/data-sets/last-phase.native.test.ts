// The copy into a data set is broken off at every point, and done again.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { RepositoryThreads } from '../../../src/repository/thread-store.js';
import { Reference } from '../../../src/streams/data-sets/reference.js';
import { Allocation, DataSet } from '../../../src/zos/data-sets/data-set.js';
import { defineGroup } from '../../../src/zos/data-sets/emulated-catalog.js';
import { zbatch, zbatchScript } from '../../support/cli.js';
import { chunk, copyStep, jobXml, linesOf, put, system } from '../../support/data-sets.js';
import { writeFiles } from '../../support/folders.js';
import { buildNative } from '../../support/local-adapter.js';
import { GENERIC, jobStep, lines, pattern, props, streams, xjcl } from '../../support/xjcl.js';

beforeAll(buildNative, 600_000);

const [IN, OUT] = ["//'BANK.IN'", "//'BANK.OUT'"];
// Equal records, in the data set and among ours, must not pass for one another.
const OURS = ['same', 'same', 'c', 'same', 'e'];
const BEFORE = ['same', 'same'];

/** Fails the next copy once it has written so many records. */
function breakCopyAfter(count: number) {
  const write = DataSet.prototype.write;
  const spy = vi.spyOn(DataSet.prototype, 'write').mockImplementationOnce(function (this: DataSet, records) {
    write.call(this, records.slice(0, count));
    throw new Error('broken off');
  });
  onTestFinished(() => spy.mockRestore());
}

async function brokenAppend(count: number, to = OUT) {
  const site = system();
  put(IN, OURS);
  put(OUT, BEFORE);
  vi.stubEnv('DD_OUT', 'DSN=BANK.OUT,DISP=(MOD,CATLG)');
  breakCopyAfter(count);
  const failed = await site.run(jobXml(copyStep(IN, to, to === OUT ? { disposition: 'MOD' } : {})));
  expect(linesOf(OUT)).toEqual([...BEFORE, ...OURS.slice(0, count)]);
  return { ...site, failed };
}

describe('an append that is broken off', () => {
  test.each([OUT, 'DD:OUT'].flatMap((to) => [0, 1, 2, 5].map((count) => [to, count] as const)))(
    'to %s after %i records goes on where it was',
    async (to, count) => {
      const { failed } = await brokenAppend(count, to);
      breakCopyAfter(1);
      const second = await failed.restart();
      if (second.batchStatus === 'FAILED') await second.restart();
      expect(linesOf(OUT)).toEqual([...BEFORE, ...OURS]);
    },
  );

  test('inside a record goes on from the last whole one', async () => {
    const { failed, folder } = await brokenAppend(2);
    appendFileSync(join(folder, 'zos/datasets/data/BANK.OUT'), 'torn');
    await failed.restart();
    expect(linesOf(OUT)).toEqual([...BEFORE, ...OURS]);
  });

  test.each([
    [0, [...BEFORE, 'theirs', ...OURS]],
    [5, [...BEFORE, ...OURS, 'theirs']],
  ])("after %i records keeps another job's records that came meanwhile", async (count, expected) => {
    const { failed } = await brokenAppend(count);
    put(OUT, [...(linesOf(OUT) ?? []), 'theirs']);
    expect((await failed.restart()).batchStatus).toBe('COMPLETED');
    expect(linesOf(OUT)).toEqual(expected);
  });

  test("to a new data set does not take another job's header line for its own", async () => {
    const { run } = system({ 'a.csv': 'x\nours\n', 'b.csv': 'x\ntheirs\n' });
    const append = (path: string) =>
      run(jobXml(chunk(['csvReader', { path }], ['csvWriter', { path: OUT, disposition: 'MOD' }])));
    breakCopyAfter(1);
    const failed = await append('a.csv');
    await append('b.csv');
    expect((await failed.restart()).failure).toBeNull();
    expect(linesOf(OUT)).toEqual(['x', 'theirs', 'ours']);
  });

  test('and then sent elsewhere tells of the records that it left behind', async () => {
    const { run } = system();
    put(IN, OURS);
    put(OUT, BEFORE);
    breakCopyAfter(2);
    const job = jobXml(copyStep(IN, "#{jobParameters['to']}", { disposition: 'MOD' }));
    const failed = await run(job, { parameters: { to: OUT } });
    const restarted = await failed.restart({ parameters: { to: "//'BANK.OTHER'" } });
    expect(JSON.stringify(restarted.log)).toMatch(/ZBT9927W.*BANK.OUT', after its first 2/);
    expect(linesOf('BANK.OTHER')).toEqual(OURS);
  });

  test.each([[[...BEFORE, 'same', 'same', 'theirs']], [['same']]])('refuses to guess at %j', async (found) => {
    const { failed } = await brokenAppend(2);
    put(OUT, found);
    const refused = await failed.restart();
    expect([refused.failure, linesOf(OUT)]).toEqual([expect.stringMatching('ZBT9912E'), found]);
    put(OUT, BEFORE);
    await refused.restart();
    expect(linesOf(OUT)).toEqual([...BEFORE, ...OURS]);
  });
});

test.each(['NEW', 'OLD', 'MOD'])(
  'with %s, a failure on either side of any note to the repository is mended',
  async (disposition) => {
    const remember = RepositoryThreads.prototype.remember;
    const spy = vi.spyOn(RepositoryThreads.prototype, 'remember');
    onTestFinished(() => spy.mockRestore());
    let point = 1;
    for (; ; point++) {
      const { run, spooled } = system();
      put(IN, OURS);
      if (disposition !== 'NEW') put(OUT, BEFORE);
      let passed = 0;
      spy.mockImplementation(async function (this: RepositoryThreads, key, value) {
        if (++passed === point) throw new Error('before');
        const held = await remember.call(this, key, value);
        if (++passed === point) throw new Error('after');
        return held;
      });
      const first = await run(jobXml(copyStep(IN, OUT, { disposition, trailerRecord: 'T{count}' })));
      if (first.batchStatus === 'COMPLETED') break;
      expect((await first.restart()).failure).toBeNull();
      expect(linesOf(OUT)).toEqual([...(disposition === 'MOD' ? BEFORE : []), ...OURS, 'T5']);
      expect(spooled()).toEqual([]);
    }
    expect(point).toBeGreaterThan(6);
  },
);

test.each(['OLD', 'MOD'])("%s changes the instance's own (+1), and never another job's", async (disposition) => {
  const { run } = system();
  const next = "//'BANK.DAY(+1)'";
  put(IN, OURS);
  defineGroup('BANK.DAY', 3);
  const second = copyStep(IN, next, { disposition });
  await run(jobXml(copyStep(IN, next, {}, { id: 'make', attributes: 'next="copy"' }), second));
  expect(linesOf('BANK.DAY.G0001V00')).toEqual(disposition === 'MOD' ? [...OURS, ...OURS] : OURS);

  // OLD fails by itself, for want of the generation.
  const failed = await run(jobXml(second), disposition === 'MOD' ? { failAt: 3 } : {});
  put('BANK.DAY.G0002V00', ['theirs']);
  expect((await failed.restart()).failure).toMatch('ZBT9909E');
  expect(linesOf('BANK.DAY.G0002V00')).toEqual(['theirs']);
});

describe('an xJCL step', () => {
  const both = streams(
    ['inputStream', pattern('ZFileStreamOrientedTextReader'), { DSNAME: IN, IMPLCLASS: 'Lines' }],
    ['outputStream', pattern('ZFileStreamOrientedTextWriter'), { DSNAME: OUT, IMPLCLASS: 'Lines', ds_parameters: 'a' }],
  );
  const job = xjcl(jobStep('a', GENERIC, both, props({ BATCHRECORDPROCESSOR: 'Work' })));
  const artifacts = { Lines: lines, Work: () => ({ processRecord: (record) => record }) };

  test('that has ended but for the copy completes that on a restart', async () => {
    const { run } = system({}, artifacts);
    put(IN, OURS);
    put(OUT, BEFORE);
    breakCopyAfter(2);
    const failed = await run(job);
    expect([failed.batchStatus, linesOf(OUT)?.length]).toEqual(['FAILED', 4]);
    expect((await failed.restart()).batchStatus).toBe('COMPLETED');
    expect(linesOf(OUT)).toEqual([...BEFORE, ...OURS]);
  });

  test("copies its input and output outside the transaction's timeout", async () => {
    const { run } = system({}, artifacts);
    put(IN, OURS);
    const { unwatched } = Reference.prototype;
    const { read, write } = DataSet.prototype;
    onTestFinished(() => void vi.restoreAllMocks());
    let depth = 0;
    const calls = new Set<string>();
    vi.spyOn(Reference.prototype, 'unwatched').mockImplementation(function (this: Reference, work) {
      depth++;
      return unwatched.call(this, work).finally(() => depth--);
    });
    for (const [name, call] of Object.entries({ read, write })) {
      vi.spyOn(DataSet.prototype, name).mockImplementation(function (this: DataSet, ...args) {
        calls.add(`${name} ${depth > 0 ? 'unwatched' : 'watched'}`);
        return call.apply(this, args);
      });
    }
    await run(job);
    expect([...calls]).toEqual(['read unwatched', 'write unwatched']);
  });
});

describe('real processes', () => {
  /** An application whose servant is killed inside the copy, after the first batch of records. */
  const KILLER = `
    import { DataSet } from ${JSON.stringify(join(import.meta.dirname, '../../../dist/zos/data-sets/data-set.js'))};
    const { write } = DataSet.prototype;
    if (process.env.KILL_IN_COPY) DataSet.prototype.write = function (records) {
      write.call(this, records);
      process.kill(process.pid, 'SIGKILL');
    };
    export default {};`;
  const MANY = Array.from({ length: 9000 }, (_, index) => `r${index}`);

  function site(to: string, properties = {}) {
    const job = jobXml(copyStep(IN, to, { recfm: 'FB', lrecl: '10', ...properties })).replace('"2"', '"3000"');
    const { folder } = system({ 'jobs/night.xml': job, 'index.mjs': KILLER });
    put(IN, MANY);
    return folder;
  }

  test('MOD doubles nothing through a kill in a chunk, in the copy and after it', async () => {
    const folder = site(OUT, { disposition: 'MOD' });
    put(OUT, BEFORE);
    expect((await zbatch(folder, ['run', 'jobs/night.xml'], { ZBATCH_FAULT: 'before-commit:2' })).code).toBe(1);
    expect(linesOf(OUT)).toEqual(BEFORE);
    expect((await zbatch(folder, ['restart', '1'], { KILL_IN_COPY: 'yes' })).code).toBe(1);
    expect(linesOf(OUT)?.length).toSatisfy((count: number) => count > 2 && count < 9002);
    expect((await zbatch(folder, ['restart', '1'], { ZBATCH_FAULT: 'closed' })).code).toBe(1);
    expect((await zbatch(folder, ['restart', '1'])).code).toBe(0);
    expect(linesOf(OUT)).toEqual([...BEFORE, ...MANY]);
  });

  test('a kill in the copy leaves no half generation, and the restart makes the same one', async () => {
    const folder = site("//'BANK.DAY(+1)'");
    defineGroup('BANK.DAY', 3);
    expect((await zbatch(folder, ['run', 'jobs/night.xml'], { KILL_IN_COPY: 'yes' })).code).toBe(1);
    expect(linesOf('BANK.DAY.G0001V00')).toBeUndefined();
    expect((await zbatch(folder, ['restart', '1'])).code).toBe(0);
    expect(linesOf('BANK.DAY.G0001V00')).toEqual(MANY);
  });

  test('a data set that another process holds is left alone', async () => {
    const folder = site(OUT, { waitSeconds: '0' });
    put(OUT, BEFORE);
    const hold = new Allocation({ base: 'BANK.OUT' }, 'SHR');
    const { stdout, stderr } = await zbatch(folder, ['run', 'jobs/night.xml']);
    hold.free();
    expect([stdout + stderr, linesOf(OUT)]).toEqual([expect.stringMatching('ZBT9905E'), BEFORE]);
  });

  test('a JCL step gives a job its DDs, with a new generation among them', async () => {
    const cards = [
      '//NIGHT JOB CLASS=A',
      '//RUN EXEC PGM=BPXBATSL',
      '//STDPARM DD *',
      'PGM /bin/sh run.sh',
      '/*',
      '//IN DD DSN=BANK.IN,DISP=SHR',
      '//OUT DD DSN=BANK.DAY(+1),DISP=(NEW,CATLG),',
      '//  SPACE=(TRK,(1,1)),DCB=(RECFM=VB,LRECL=20)',
    ];
    const { folder } = system({
      'night.jcl': `${cards.join('\n')}\n`,
      'run.sh': `exec '${process.execPath}' '${zbatchScript}' run jobs/night.xml`,
      'jobs/night.xml': jobXml(copyStep('DD:IN', 'DD:OUT')),
    });
    put(IN, OURS);
    defineGroup('BANK.DAY', 3);
    expect(await zbatch(folder, ['jes', 'submit', 'night.jcl'])).toMatchObject({ code: 0 });
    expect(linesOf('BANK.DAY.G0001V00')).toEqual(OURS);
  });

  test('zbatch dataset takes a text file as it was saved, and gives it back', async () => {
    const { folder } = system();
    writeFiles(folder, { 'in.txt': '\ufeffcafé\r\n\r\nlast' });
    await zbatch(folder, ['dataset', 'put', 'BANK.LIB(A)', 'in.txt']);
    expect((await zbatch(folder, ['dataset', 'get', 'BANK.LIB(A)'])).stdout).toBe('café\n\nlast\n');
  });
});
