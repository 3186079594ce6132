import { expect, test, vi } from 'vitest';
import { rootsOf } from '../../../src/cli/compute-grid/reach-scheduler.js';
import { readInvocation } from '../../../src/cli/wsgrid/invocation.js';
import { readJobXml } from '../../../src/job/read-job-xml.js';
import { codePage } from '../../../src/records/code-pages.js';
import { desk, NIGHTLY } from '../../support/compute-grid.js';

const notes: string[] = [];
const read = (...args: string[]) => readInvocation(args, { print: async () => {}, note: (line) => notes.push(line) });
const taskOf = async (content, ...more: string[]) => (await read(desk({}).write('job', content), ...more)).task;

const JOB = 'repository-job=Post\nsubstitution-prop.city=Köln\nsubstitution-prop.none=\njob-class=\n';

test.each([
  ['UTF-8', JOB],
  ['Windows', `\uFEFF${JOB.replaceAll('\n', ' \r\n')}\x1A`],
  ['Latin-1', Buffer.from(JOB, 'latin1')],
  ['UTF-16', Buffer.from(`\uFEFF${JOB}`, 'utf16le')],
  ['EBCDIC', Buffer.from(codePage(1047).encode(JOB))],
  ['comments and colons', `# note\n${JOB.replaceAll('=', ' : ')}`],
])('properties saved as %s mean the same', async (_, content) => {
  expect(await taskOf(content)).toEqual({ action: 'submit', savedJob: 'Post', parameters: { city: 'Köln', none: '' } });
});

test('quotes are part of a value, with a warning', async () => {
  expect((await taskOf('repository-job=Post\nsubstitution-prop.day="1"')).parameters).toEqual({ day: '"1"' });
  expect(notes.pop()).toContain('ZBT8712W');
});

test('a password may be encoded as WebSphere does it', async () => {
  const { properties } = await read(desk({}).write('job', `${JOB}submitter-password={xor}Lz4sLCgwLTs=`));
  expect(properties['submitter-password']).toBe('password');
});

test('job text is known by its content, however it is saved', async () => {
  for (const content of [`\uFEFF\n${NIGHTLY}`, Buffer.from(`\uFEFF${NIGHTLY}`, 'utf16le')])
    expect((await taskOf(content)).jobXml.trim()).toBe(NIGHTLY.trim());
});

test('the command line wins over the job file, and that over the control file', async () => {
  const { control, write } = desk({ 'substitution-prop.a': 1, 'substitution-prop.b': 1, 'substitution-prop.c': 1 });
  const file = write('day=1/job', { 'repository-job': 'Post', 'substitution-prop.b': 2, 'substitution-prop.c': 2 });
  const { task } = await read('-JVMOptions', '-Xmx1g', '-IIOP', 'host:2809', control, file, 'c=/x=3');
  expect(task.parameters).toEqual({ a: '1', b: '2', c: '/x=3' });
  expect(notes.pop()).toContain('-IIOP has no effect');
});

test('a transactional step is described with its streams and checkpoint algorithm', async () => {
  const { jobXml } = await taskOf({
    'job-name': 'Post',
    'job-class': 'night',
    'application-name': 'Ledger',
    'controller-jndi-name': 'ejb/Controller',
    'batch-bean-jndi-name': 'com.ibm.ws.batch.DefaultBatchJobStepBean',
    'step-class-name': 'com.bank.Post',
    'checkpoint-algorithm': 'com.ibm.wsspi.batch.checkpointalgorithms.timebased',
    'checkpoint-algorithm-prop.interval': 10,
    'bds.in': 'com.bank.In',
    'bds.in.old': 'com.bank.Old',
    'bds-prop.in.file.encoding': '8859_1',
    'bds-prop.in.old.FILENAME': 'old.txt',
  });
  const { job, xjcl, diagnostics } = readJobXml(jobXml, 'job');
  expect([diagnostics, job.id, xjcl.applicationName]).toEqual([[], 'Post', 'Ledger']);
  expect(job.properties).toContainEqual({ name: 'zbatch.jobClass', value: 'night' });
  expect(job.elements[0].grid).toMatchObject({
    artifact: { ref: 'com.bank.Post' },
    checkpointAlgorithm: { properties: [{ name: 'interval', value: '10' }] },
    streams: [
      { name: 'in', artifact: { properties: [{ name: 'file.encoding', value: '8859_1' }] } },
      { name: 'in.old', artifact: { properties: [{ name: 'FILENAME', value: 'old.txt' }] } },
    ],
  });
});

test.each(
  [
    ['', 'No job is given'],
    ['repository-jop=Post', 'Did you mean "repository-job"'],
    ['repository-job=Post\nsubstitution-props.day=1', 'Did you mean "substitution-prop.day"'],
    ['repository-job=Post\nrepository-job=Other', 'is set twice'],
    ['repository-job=Post\nprop.day=1', 'repository-job and prop.day exclude each other'],
    ['repository-job=Post\nsubmitter-password={aes}AAAA', 'cannot be decoded'],
    ['deployed-job=post', 'deployed-job needs application-name'],
    ['job-name=A\nci-class-name=B\nexecutable=c', 'executable and ci-class-name exclude each other'],
    ['job-name=A\nci-class-name=B\narg-line=c', 'arg-line needs executable'],
    ['job-name=A\nstep-class-name=B\nbds-prop.in.x=1', 'bds-prop.in.x needs bds.in'],
    ['job-name=A\nstep-class-name=B\ncheckpoint-algorithm-prop.x=1', 'needs checkpoint-algorithm'],
    ['job-name=A\nbatch-bean-jndi-name=com.ibm.ws.batch.DefaultBatchJobStepBean', 'needs step-class-name'],
    ['ci-class-name=B', 'needs job-name or application-name'],
    [`#${'x'.repeat(5 * 2 ** 20)}`, 'is larger than'],
  ].map(([content, fault]) => ({ content, fault })),
)('refused: $fault', async ({ content, fault }) => {
  await expect(taskOf(content)).rejects.toThrow(fault);
});

test('hosts and ports become addresses', () => {
  vi.stubEnv('ZBATCH_SERVER', '');
  const hostsOf = (host?: string, port?: string) =>
    rootsOf({ host, port }, { host: '-host', port: '-port' }).map(({ origin }) => origin);
  expect(hostsOf()).toEqual(['https://localhost:9443']);
  expect(hostsOf('a, b:1, ::1', '2')).toEqual(['https://a:2', 'https://b:1', 'https://[::1]:2']);
  expect(() => hostsOf('me@a')).toThrow('-host is wrong');
  expect(() => hostsOf('a', '65536')).toThrow('-port is wrong');
});
