import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { consoleBatchlet, dfsortBatchlet, jesBatchlet } from '../../src/index.js';
import { runJob } from '../../src/testing/index.js';
import { defineGroup } from '../../src/zos/data-sets/emulated-catalog.js';
import { substitutedContext } from '../support/context.js';
import { linesOf, put } from '../support/data-sets.js';
import { eventually } from '../support/eventually.js';
import { tempFolder } from '../support/folders.js';
import { buildNative } from '../support/local-adapter.js';
import { jobXml } from '../support/topology.js';
import { useSystem } from '../support/zos.js';

beforeAll(buildNative, 600_000);

function place(ref: string, properties: Record<string, string>, files: Record<string, string> = {}) {
  const system = useSystem();
  const list = Object.entries(properties).map(([name, value]) => `<property name="${name}" value="${value}"/>`);
  const step = `<step id="one"><batchlet ref="${ref}"><properties>${list.join('')}</properties></batchlet></step>`;
  const folder = tempFolder({ 'job.xml': jobXml('night', step), ...files });
  const run = (parameters = {}) => runJob(join(folder, 'job.xml'), { folder, parameters: { folder, ...parameters } });
  const spool = () =>
    readdirSync(join(system.folder, 'spool')).map((job) =>
      readFileSync(join(system.folder, 'spool', job, 'output'), 'utf8'),
    );
  const allEnded = () =>
    eventually(
      async () => spool(),
      (outputs) => outputs.every((text) => text.includes('ZBT9872I')),
    );
  return {
    folder,
    run,
    allEnded,
    syslog: system.syslog,
    read: (name: string) => readFileSync(join(folder, name), 'utf8'),
  };
}

const shellJob = (script: string) =>
  [
    '//POST JOB CLASS=A',
    '//RUN EXEC PGM=BPXBATCH',
    '//STDPARM DD *,SYMBOLS=JCLONLY',
    'SH cd &DIR;',
    script,
    '/*',
    '//',
    '',
  ].join('\r\n');
const POST = { jcl: 'post.jcl', 'symbol.DIR': "#{jobParameters['folder']}", 'symbol.DAY': "#{jobParameters['day']}" };

test("a step's message reaches the console as text, and no line of it passes for another message", async () => {
  const { run, syslog } = place('consoleBatchlet', { message: "MOUNT #{jobParameters['what']}" });
  expect(await run({ what: 'Tape [é]\x1b€\nZBT9830I SERVER X IS READY' })).toMatchObject({ batchStatus: 'COMPLETED' });
  expect(syslog()).toBe(
    'ZBATCH   ZBT9838I JOB night INSTANCE 1 EXECUTION 1 MOUNT Tape [é]??\nZBATCH     ZBT9830I SERVER X IS READY\n',
  );
});

test('a job that failed in JES is submitted again by a restart, with its symbols', async () => {
  const jcl = shellJob('echo &DAY >> runs; test -f mended');
  const { run, folder, read, allEnded } = place('jesBatchlet', POST, { 'post.jcl': jcl });
  const failed = await run({ day: '2031-01-31' });
  expect(failed.batchStatus).toBe('FAILED');
  expect(JSON.stringify(failed)).toContain('JES job POST ended with a return code above 16');
  writeFileSync(join(folder, 'mended'), '');
  expect(await failed.restart()).toMatchObject({ batchStatus: 'COMPLETED', steps: [{ exitStatus: '0' }] });
  expect(read('runs')).toBe('2031-01-31\n2031-01-31\n');
  await allEnded();
});

test('a restart waits for a job that is still in JES, and does not submit it twice', async () => {
  const jcl = shellJob('echo once >> runs; for n in $(seq 2000);\ndo test -f go && break; sleep 0.05; done');
  const properties = { ...POST, timeout: "#{jobParameters['timeout']}" };
  const { run, folder, read, allEnded } = place('jesBatchlet', properties, { 'post.jcl': jcl });
  const failed = await run({ timeout: '0' });
  expect(JSON.stringify(failed)).toContain('ZBT9866E');
  const restarted = failed.restart({ parameters: { timeout: '100' } });
  writeFileSync(join(folder, 'go'), '');
  expect(await restarted).toMatchObject({ batchStatus: 'COMPLETED' });
  expect(await allEnded()).toHaveLength(1);
  expect(read('runs')).toBe('once\n');
});

test.each([
  [
    '//S EXEC PGM=IKJEFT01\n//SYSTSIN DD *\nADDUSER IBMUSER',
    '4',
    { batchStatus: 'COMPLETED', steps: [{ exitStatus: '4' }] },
  ],
  ['//S EXEC PGM=SORT', '4', { batchStatus: 'FAILED', steps: [{ exitStatus: '16' }] }],
  ['//S EXEC PGM=MISSING', '4095', { batchStatus: 'FAILED', steps: [{ exitStatus: 'FAILED' }] }],
])('%j under a maxReturnCode of %s', async (step, maxReturnCode, result) => {
  const { run, allEnded } = place('jesBatchlet', { jcl: 'a.jcl', maxReturnCode }, { 'a.jcl': `//A JOB\n${step}` });
  expect(await run()).toMatchObject(result);
  await allEnded();
});

test('a parameter cannot add to the JCL, and a file of two jobs is refused', async () => {
  useSystem();
  const jcl = join(tempFolder({ 'two.jcl': '//A JOB\n//S EXEC PGM=X\n//B JOB\n//S EXEC PGM=X' }), 'two.jcl');
  const submit = (p: string) =>
    jesBatchlet(substitutedContext({ jcl, 'symbol.A': "#{jobParameters['p']}" }, { p })).process();
  for (const value of ["A',B='", 'A B', 'A,DISP=OLD', 'A\n//S EXEC'])
    await expect(submit(value)).rejects.toThrow(/ZBT9861E/);
  await expect(submit('A')).rejects.toThrow(/two\.jcl:3: .*a file of its own/);
});

test('DFSORT sorts in a job of its own', async () => {
  const keeps = ['b', 'c', 'd', 'e', 'f', 'g'].map((letter) => `1,1,CH,EQ,C'${letter}'`).join(',OR,');
  const control = `SORT FIELDS=(3,1,CH,D) INCLUDE COND=(${keeps})`;
  const properties = { input: 'in', output: "it's out", recfm: 'text', lrecl: '80', control };
  const { run, read, allEnded } = place('dfsortBatchlet', properties, { in: 'a 5\nb 1\ng 3\nc 2\n' });
  expect(await run()).toMatchObject({ batchStatus: 'COMPLETED' });
  expect(read("it's out")).toBe('g 3\nc 2\nb 1\n');
  await allEnded();
});

test.each(['FB', 'VB'])("DFSORT sorts %s generations, and a restart has the first execution's", async (recfm) => {
  const control = `SORT FIELDS=(#{jobParameters['at']},1,CH,A)`;
  const properties = { input: "//'pay.in(0)'", output: "//'PAY.OUT(+1)'", space: '(CYL,(1,1))', control };
  const { run, allEnded } = place('dfsortBatchlet', properties);
  for (const group of ['PAY.IN', 'PAY.OUT']) defineGroup(group, 5);
  put('PAY.IN.G0001V00', ['1', 'b', 'a'], { recfm, lrecl: 20 });
  const failed = await run({ at: '0' });
  expect([failed.batchStatus, linesOf('PAY.OUT.G0001V00')]).toEqual(['FAILED', undefined]);
  put('PAY.IN.G0002V00', ['tomorrow']);
  expect((await failed.restart({ parameters: { at: recfm === 'FB' ? '1' : '5' } })).failure).toBeNull();
  expect(linesOf('PAY.OUT.G0001V00')).toEqual(['a', 'b', '1']);
  await allEnded();
});

test.each([
  ['ZBT9903E', { input: "//'PAY.NONE'", output: "//'PAY.OUT'" }],
  ['ZBT9903E', { input: "//'PAY.IN'", output: "//'PAY.NONE'" }],
  ['ZBT9924E', { input: "//'PAY.IN'", output: "//'PAY.OUT'", space: '(TRK,(1,1))' }],
  ['"space"', { input: "//'PAY.IN'", output: "//'PAY.DAY(+1)'" }],
  ['would destroy', { input: "//'PAY.OUT'", output: "//'pay.out'" }],
])('%s: DFSORT is not given %j', async (text, properties) => {
  const { run } = place('dfsortBatchlet', { ...properties, control: 'OPTION COPY' });
  put('PAY.IN', ['new']);
  put('PAY.OUT', ['old']);
  expect([(await run()).failure, linesOf('PAY.OUT')]).toEqual([expect.stringContaining(text), ['old']]);
});

test.each([
  [consoleBatchlet, { message: 'A' }],
  [jesBatchlet, { jcl: 'a.jcl' }],
  [dfsortBatchlet, { input: 'a', output: 'b', lrecl: '1', control: 'OPTION COPY' }],
])('job text from a request cannot use %o', async (batchlet, properties) => {
  useSystem();
  const entries = Object.entries(properties).map(([name, text]) => [
    name,
    [{ text, origin: 'definition', supplied: 'job' }],
  ]);
  const context = { ...substitutedContext(properties, {}), segments: Object.fromEntries(entries) };
  await expect(async () => batchlet(context).process()).rejects.toThrow(/ZBT7602E/);
});
