import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { codePage } from '../../../src/records/code-pages.js';
import { ACT_STEP, jobXml } from '../../support/clients.js';
import { tempFolder } from '../../support/folders.js';
import {
  buildNative,
  NAME,
  native,
  startAdapterServer,
  startProgram,
  startZosClient,
} from '../../support/local-adapter.js';

const SUBMIT = 'submit --applicationName=Native --jobXMLName=act';

const idsOf = (stdout: string) => stdout.match(/(?<=^INFO: CWWKY01)\d\d/gm)?.join(' ');
const jsonOf = (line: string) => JSON.parse(line.slice(line.indexOf('{')));

async function setUp(files = {}) {
  const server = await startAdapterServer();
  const cwd = tempFolder(files);
  const start = (command: string, env = {}) => startZosClient(server, command, { cwd, env });
  const run = (...args: Parameters<typeof start>) => start(...args).ended;
  return { server, cwd, start, run, read: (file: string) => readFileSync(join(cwd, file), 'latin1') };
}

test('a job is submitted, stopped, restarted, shown, listed and purged', async () => {
  const { server, cwd, run, read } = await setUp({ 'sent.xml': jobXml('sent', ACT_STEP) });
  expect((await run('ping')).stdout).toContain(`You are ${userInfo().username}, with the roles batchAdmin.`);

  const submitted = await run(`${SUBMIT} --jobParameter=mode=wait`, { _BPX_JOBNAME: 'night1' });
  expect([submitted.code, idsOf(submitted.stdout), submitted.stderr]).toEqual([0, '01 06', '']);
  expect(jsonOf(submitted.lines[1])).toMatchObject({ instanceId: 1, submitter: userInfo().username });
  expect(await (await server.fetch('/ibm/api/batch/jobinstances/1')).json()).toMatchObject({
    JESJobName: 'NIGHT1  ',
    JESJobId: expect.stringMatching(/^P\d{7}$/),
  });
  expect(await run('purge --jobInstanceId=1')).toMatchObject({ code: 255, stderr: expect.stringMatching(/^ERROR: /) });
  const stopped = await run('stop --jobInstanceId=1 --wait');
  expect([stopped.code, idsOf(stopped.stdout)]).toEqual([33, '04 03 07']);

  const restarted = await run(
    'restart --jobExecutionId=1 --jobParameter=exit=260 --wait --getJobLog --returnExitStatus',
  );
  expect([restarted.code, idsOf(restarted.stdout)]).toEqual([255, '02 06 13 05 07 14']);
  expect(restarted.stdout).toContain('printed by the job');
  expect(jsonOf(restarted.lines[4]).stepExecutions).toEqual([
    { stepExecutionId: expect.any(Number), stepName: 'only', batchStatus: 'COMPLETED', exitStatus: 'COMPLETED' },
  ]);
  const shown = await run('status --jobExecutionId=1');
  expect([shown.code, idsOf(shown.stdout)]).toEqual([35, '06 07 07']);

  expect((await run('getJobLog --jobInstanceId=1 --type=zip')).stdout).toContain(`${cwd}/joblogs.act.instance.1.zip`);
  expect(read('joblogs.act.instance.1.zip')).toMatch(/^PK.*instance\.1\/execution\.2/s);
  expect(await run('getJobLog --jobInstanceId=1 --outputFile=no/log')).toMatchObject({
    code: 255,
    stderr: expect.stringContaining('No such file'),
  });

  expect(
    (await run('submit --applicationName=Native --jobXMLFile=sent.xml --jobParameter=mode=fail --wait')).code,
  ).toBe(34);
  const listed = async (filter = '') => (await run(`listJobs${filter}`)).lines.map((line) => jsonOf(line).jobName);
  expect([await listed(), await listed(' --instanceState=FAILED')]).toEqual([['sent', 'act'], ['sent']]);
  expect(await run('listJobs --instanceState=FIALED')).toMatchObject({
    code: 255,
    stderr: expect.stringContaining('instanceState'),
  });
  expect(idsOf((await run('purge --jobInstanceId=1')).stdout)).toBe('15');
  expect(idsOf((await run('purge --instanceState=FAILED')).stdout)).toBe('17');
  expect((await run('status --jobInstanceId=2')).code).toBe(23);
  expect((await (await server.fetch('/api/v1/audit')).json()).items[0]).toMatchObject({
    action: 'purge',
    address: 'local',
  });
});

test('arguments are checked as batchManager checks them, and files are read as people save them', async () => {
  const text = `# site\r\n--batchManager : liberty+batch+\\\r\n   manager \r\n--user=Fred\r\n--jobParametersFile=Zoë.txt\r\n--wait\r\n`;
  const saved = {
    utf8: Buffer.from(`\ufeff${text}\x1a`),
    latin1: Buffer.from(text, 'latin1'),
    utf16: Buffer.from(`\ufeff${text}`, 'utf16le'),
    utf16be: Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    ebcdic: codePage(1047).encode(text.replaceAll('\r\n', '\u0085')),
  };
  const { server, cwd, run } = await setUp({ ...saved, 'Zoë.txt': 'exit=6', huge: Buffer.alloc(5 * 2 ** 20) });
  for (const file of Object.keys(saved)) {
    const words = `${SUBMIT} --returnExitStatus --controlPropertiesFile=${file}`.split(' ');
    expect(await startProgram(server, [native('batchManagerZos'), ...words], { cwd }).ended, file).toMatchObject({
      code: 6,
      stderr: '',
    });
  }

  for (const [code, command, stderr] of [
    [20, 'submit --jobXMLName=a', 'Missing required argument: --applicationName or --moduleName.'],
    [21, 'status --user=Fred', 'usage: batchManagerZos help status'],
    [22, 'status --jobInstanceId=x', 'a whole number'],
    [255, `${SUBMIT} --jobParametersFile=absent`, 'absent cannot be read: No such file'],
    [255, `${SUBMIT} --jobXMLFile=huge`, 'huge cannot be read: File too large'],
    [255, `${SUBMIT} --wait --queueManagerName=MQS1`, 'ZBT9513E'],
    [12, 'status --jclExitCodes', 'Missing'],
    [12, 'sumbit --jclExitCodes', 'Unknown task'],
    [13, 'status --jobInstanceId=99 --jclExitCodes', 'CWWKY0151E'],
    [0, `${SUBMIT} --wait --jclExitCodes`, ''],
    [8, `${SUBMIT} --wait --jclExitCodes --jobParameter=mode=fail`, ''],
    [15, `${SUBMIT} --wait --jclExitCodes --returnExitStatus --jobParameter=exit=35`, ''],
  ] as const)
    expect(await run(command), command).toMatchObject({ code, stderr: expect.stringContaining(stderr) });
});

test('a token restarts its job, a signal can stop it, and a server that ends or freezes leaves no hang', async () => {
  const { server, cwd, start, run, read } = await setUp();
  const command = `${SUBMIT} --wait --restartTokenFile=token`;
  const waiting = start(`${command} --jobParameter=mode=wait --stopOnShutdown`);
  await waiting.nextLine();
  waiting.child.kill('SIGTERM');
  const signalled = await waiting.ended;
  expect([signalled.code, idsOf(signalled.stdout), read('token')]).toEqual([143, '01 06 16 04', 'restartJob=1\n']);
  await server.fetch('/api/v1/executions/1?wait=100');
  expect([idsOf((await run(command)).stdout), read('token')]).toEqual(['02 06 05 07', '']);

  // As a command leaves it that is killed before it hears of its job. The next has another job id.
  for (const _attempt of [1, 2]) {
    writeFileSync(join(cwd, 'token'), 'submitKey=cut-short\n');
    expect((await run(command)).stdout).toContain('with instance ID 2 has finished');
  }

  server.child.kill('SIGSTOP');
  expect(await run('ping --httpTimeout_s=1')).toMatchObject({
    code: 255,
    stderr: expect.stringContaining('No request was sent'),
  });
  server.child.kill('SIGCONT');

  const last = start(`${SUBMIT} --wait --jobParameter=mode=wait`);
  await last.nextLine();
  await server.stop();
  expect(await last.ended).toMatchObject({ code: 33, stderr: '' });
  expect(await run('ping')).toMatchObject({
    code: 255,
    stderr: expect.stringContaining(`No server answers as ${NAME}`),
  });
});

test('what is printed to a closed stream does not reach the server', async () => {
  const { server, cwd } = await setUp();
  const closing = ['sh', '-c', 'exec "$@" >&-', 'sh', native('build/Release/batchManagerZos')];
  const ended = await startZosClient(server, `${SUBMIT} --wait --stopOnShutdown`, { cwd }, closing).ended;
  expect(ended).toMatchObject({ code: 35, stderr: '' });
});

test('help and a bad server name need no server, and a command that is not built says what to do', async () => {
  await buildNative();
  const cwd = tempFolder();
  const run = (program: string, command: string) =>
    startProgram({ env: { ZBATCH_ADAPTER_DIR: cwd } }, [join(cwd, program), ...command.split(' ')], { cwd }).ended;
  symlinkSync(native('batchManagerZos'), join(cwd, 'linked'));
  expect(await run('linked', 'help submit')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--queueManagerName=NAME'),
  });
  expect((await run('linked', 'ping')).code).toBe(20);
  expect((await run('linked', 'ping --batchManager=../A+B+C')).code).toBe(22);
  expect((await run('linked', 'ping --controlPropertiesFile=absent')).stderr).toContain('absent cannot be read');

  mkdirSync(join(cwd, 'bare'));
  cpSync(native('batchManagerZos'), join(cwd, 'bare/batchManagerZos'));
  expect(await run('bare/batchManagerZos', 'ping')).toMatchObject({
    code: 255,
    stderr: expect.stringContaining('npm rebuild zbatch'),
  });
});
