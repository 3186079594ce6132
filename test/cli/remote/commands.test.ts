import { expect, test } from 'vitest';
import { openRemoteClient } from '../../../src/cli/remote/remote-client.js';
import { apiRoot } from '../../../src/cli/remote/server-api.js';
import { TOP_LEVEL } from '../../../src/engine/runtime.js';
import { startZbatch, zbatch } from '../../support/cli.js';
import { ACT_STEP, instanceCount, jobXml, startPayrollServer, startRelay } from '../../support/clients.js';
import { tempFolder } from '../../support/folders.js';

async function setUp(files = {}) {
  const server = await startPayrollServer();
  const folder = tempFolder(files);
  const signIn = { ZBATCH_CA: server.certificateFile, ZBATCH_USER: 'Fred', ZBATCH_PASSWORD: 'fredpwd' };
  const start = (command: string, env = {}) =>
    startZbatch(folder, command.split(' '), { ZBATCH_SERVER: server.url, ...signIn, ...env });
  return { server, start, run: (command: string, env = {}) => start(command, env).ended };
}

test("run shows a server's job as it does a local one, and the other commands act on it", async () => {
  const { server, run } = await setUp({ 'Payroll/jobs/sent.xml': jobXml('sent', ACT_STEP), 'job.ts': '' });

  const failed = await run('run act -p mode=fail --secret pin=4711');
  expect(failed.code).toBe(1);
  expect(failed.stdout).toMatch(/^printed by the job\nStep .*Job act, instance 1, execution 1: FAILED/s);
  expect(failed.stderr).toMatch(/^first line\nsecond line\n.*Told to fail/s);
  expect(failed.stderr).toContain(`To resume: zbatch restart 1 --server ${server.url}\n`);

  const restarted = await run('restart 1 -p mode=end -p exit=4 --json --return-code');
  expect([restarted.code, restarted.json().batchStatus]).toEqual([4, 'COMPLETED']);
  expect(Object.keys(restarted.json().parameters)).toContain('pin');
  expect(restarted.stdout).not.toContain('4711');

  expect((await run('run Payroll/jobs/sent.xml -p mode=fail --json')).json()).toMatchObject({ jobName: 'sent' });
  expect((await run('jobs --status FAILED --name sent --json')).json()).toMatchObject([{ instanceId: 2 }]);
  expect((await run('logs 1 --execution 2 --json')).json().join('\n')).toContain('printed by the job');
  expect((await run('abandon 2')).stdout).toBe('Job instance 2 is ABANDONED.\n');
  expect((await run('purge 2')).code).toBe(0);
  expect(await run('status 2')).toMatchObject({ code: 2, stderr: expect.stringMatching(/^CWWKY0151E/) });
  expect((await run('run akt')).stderr).toContain('Did you mean "act"?');
  expect((await run('run job.ts')).stderr).toContain('job.ts is code');

  expect((await run('purge 1 --user Mona', { ZBATCH_PASSWORD: 'pässword: 1' })).code).toBe(2);
  expect((await run('audit --limit 2 --json')).json()).toMatchObject([
    { user: 'Mona', action: 'purge', instanceId: 1, refusal: expect.stringContaining('CWWKY0302W') },
    { user: 'Fred', action: 'purge', instanceId: 2, refusal: null },
  ]);
});

test('Ctrl-C stops the job on the server, whose output comes while it runs', async () => {
  const { start, run } = await setUp();
  const running = start('run count --app Payroll');
  await running.printed(/past the first checkpoint/);
  running.child.kill('SIGINT');

  expect(await running.ended).toMatchObject({
    code: 3,
    stderr: expect.stringContaining('To resume: zbatch restart 1'),
  });
  expect((await run('rejects 1 --json')).json()).toMatchObject([{ cause: expect.stringContaining('Two is out') }]);
});

test("a server's job tells its progress to whoever follows it", async () => {
  const { server } = await setUp();
  const client = await openRemoteClient(server.url, { user: 'Fred', password: 'fredpwd', ca: server.certificateFile });
  const started = await client.start('count', undefined, { parameters: {}, secretNames: [] });
  const seen = [];
  const progress = (news) => seen.push(news) === 1 && client.interrupt(started);

  expect(await client.follow(started, { log() {}, progress })).toMatchObject({ batchStatus: 'STOPPED' });
  expect(seen[0]).toMatchObject({ stepName: 'only', partition: TOP_LEVEL, records: expect.any(Number) });
});

test('submit returns while the job runs, and starts it once for a key or a lost answer', async () => {
  const { server, run } = await setUp();
  const submit = 'submit act -p mode=wait --idempotency-key night-1';

  expect((await run(submit)).stdout).toContain('Job act is submitted, as instance 1.');
  expect((await run(`${submit} --json`)).json()).toMatchObject({ instanceId: 1, replayed: true, endTime: null });
  expect((await run(`${submit} -p other=1`)).code).toBe(2);
  expect((await run('stop 1 --wait')).stdout).toContain('Job instance 1 is STOPPED.');

  const { address } = await startRelay(server, { loses: { method: 'POST', how: 'cut' } });
  const repeated = await run(`submit act --server ${address}`);
  expect(repeated.stdout).toContain('Job act is submitted, as instance 2.');
  expect(await instanceCount(server)).toBe(2);

  const liberty = await startRelay(server, { asLiberty: true });
  expect((await run(`jobs --server ${liberty.address}`)).stderr).toContain('For Liberty, use batchManager.');
});

test('a server with no registry takes its token file, and its certificate must be trusted', async () => {
  const server = await startPayrollServer('');
  const jobs = (...more: string[]) => zbatch(tempFolder(), ['--server', server.url, 'jobs', ...more]);

  expect((await jobs()).stderr).toContain('is not trusted');
  expect((await jobs('--ca', server.tokenFile)).stderr).toContain('holds no certificate');
  expect((await jobs('--ca', server.certificateFile)).stderr).toContain('--token-file');
  expect((await jobs('--ca', server.certificateFile, '--token-file', server.tokenFile)).stdout).toBe('No jobs.\n');
});

test('options of the other kind are refused, and --home beats ZBATCH_SERVER', async () => {
  const { server, run } = await setUp({
    'local.xml': jobXml('local', '<batchlet ref="act"/>'),
    'index.js': 'module.exports = { artifacts: { act: () => ({ process() {} }) } };',
  });
  for (const [command, text, env] of [
    ['run act --dry-run', '--dry-run is for jobs that run in this command, and does not go with ZBATCH_SERVER'],
    [`jobs --server ${server.url} --home h`, '--home is for jobs that run in this command'],
    ['jobs --user Fred', '--user needs a server', { ZBATCH_SERVER: '' }],
    ['submit act', '"zbatch submit" needs a server', { ZBATCH_SERVER: '' }],
  ]) {
    expect(await run(command, env)).toMatchObject({ code: 2, stderr: expect.stringContaining(text) });
  }

  expect((await run('run local.xml --home h')).code).toBe(0);
  expect((await run('audit --home h')).stdout).toMatch(/submit +1 +job local .* done/);
  expect(await instanceCount(server)).toBe(0);
});

test('an address is HTTPS unless it is loopback, and holds no password', () => {
  expect(apiRoot('batch.invalid:9443').href).toBe('https://batch.invalid:9443/api/v1/');
  expect(apiRoot('http://[::1]:9080/behind/proxy/').href).toBe('http://[::1]:9080/behind/proxy/api/v1/');
  for (const address of ['http://batch.invalid', 'http://127.0.0.1.invalid'])
    expect(() => apiRoot(address)).toThrow('plain HTTP to another machine');
  for (const address of ['https://fred:secret@batch.invalid', 'ftp://batch.invalid', ''])
    expect(() => apiRoot(address)).toThrow(/^ZBT8207E(?!.*secret)/);
});
