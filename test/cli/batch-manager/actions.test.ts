import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  ACT_STEP,
  instanceCount,
  jobXml,
  REGISTRY,
  startBatchManager,
  startPayrollServer,
  startRelay,
} from '../../support/clients.js';
import { projectRoot, tempFolder } from '../../support/folders.js';
import { runServer, serverFolder } from '../../support/server.js';

const STAMP = /^\[\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d\.\d{3} [+-]\d{4}\] /;
const SUBMIT = 'submit --applicationName=Payroll --jobXMLName=act';

const linesOf = (stdout: string) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => line.replace(STAMP, ''));
const idsOf = (stdout: string) => stdout.match(/CWWKY01\d\d/g)?.map((id) => Number(id.slice(5)));
const jsonOf = (line: string) => JSON.parse(line.slice(line.indexOf('{')));

async function setUp(files = {}) {
  const server = await startPayrollServer();
  const folder = tempFolder(files);
  const env = { ZBATCH_CA: server.certificateFile, ZBATCH_USER: 'Fred', ZBATCH_PASSWORD: 'fredpwd' };
  const start = (command: string, targets = `127.0.0.1:${server.port}`, more = {}) =>
    startBatchManager(folder, [...command.split(' '), `--batchManager=${targets}`], { ...env, ...more });
  const run = (...args: Parameters<typeof start>) => start(...args).ended;
  return { server, folder, start, run, token: () => readFileSync(join(folder, 'token'), 'utf8') };
}

test("the two commands of IBM's sample configuration print Liberty's lines and fields", async () => {
  const place = serverFolder({ xml: `${REGISTRY}<dataSource jndiName="jdbc/bonus" url="sqlite:bonus.db"/>` });
  const examples = { 'sleepy-batchlet': 'SleepyBatchletSample-1.0', 'bonus-payout': 'BonusPayout-1.0' };
  for (const [example, application] of Object.entries(examples))
    cpSync(join(projectRoot, 'examples', example), join(place.folder, 'dropins', application), { recursive: true });
  const server = await runServer({ ...place, env: { ...place.env, TMPDIR: place.userFolder } });
  const submit = (rest: string) =>
    startBatchManager(
      place.userFolder,
      `submit --batchManager=localhost:${server.port} --user=Fred --password=fredpwd ${rest}`.split(' '),
      { ZBATCH_CA: server.certificateFile },
    ).ended;

  const [sleepy, bonus] = await Promise.all([
    submit('--applicationName=SleepyBatchletSample-1.0 --jobXMLName=sleepy-batchlet.xml --wait'),
    submit(
      '--applicationName=BonusPayout-1.0 --jobXMLName=SimpleBonusPayoutJob.xml --jobParameter=dsJNDI=jdbc/bonus --jobParameter=tableName=BONUSDB.ACCOUNT --wait',
    ),
  ]);

  for (const { code, stdout, stderr } of [sleepy, bonus]) {
    expect(stderr).toBe('');
    expect(stdout.trimEnd().split('\n')).toEqual(Array(4).fill(expect.stringMatching(STAMP)));
    const [submitted, instance, finished, execution] = linesOf(stdout);
    const { jobName, instanceId } = jsonOf(instance);
    expect(submitted).toBe(`CWWKY0101I: Job ${jobName} with instance ID ${instanceId} has been submitted.`);
    expect(instance).toMatch(/^CWWKY0106I: JobInstance:\{/);
    expect(Object.keys(jsonOf(instance)).join()).toBe(
      'jobName,instanceId,appName,submitter,batchStatus,jobXMLName,instanceState,lastUpdatedTime',
    );
    expect(finished).toBe(
      `CWWKY0105I: Job ${jobName} with instance ID ${instanceId} has finished. Batch status: COMPLETED. Exit status: COMPLETED`,
    );
    expect(execution).toMatch(/^CWWKY0107I: JobExecution:\{/);
    expect(Object.keys(jsonOf(execution)).join()).toBe(
      'jobName,executionId,instanceId,batchStatus,exitStatus,createTime,endTime,lastUpdatedTime,startTime,jobParameters,restUrl,serverId,logpath,stepExecutions',
    );
    expect(Object.keys(jsonOf(execution).stepExecutions[0]).join()).toBe(
      'stepExecutionId,stepName,batchStatus,exitStatus,stepExecution',
    );
    expect(code).toBe(35);
  }
  expect(jsonOf(linesOf(sleepy.stdout)[1])).toMatchObject({
    appName: 'SleepyBatchletSample-1.0#SleepyBatchletSample-1.0.war',
    submitter: 'Fred',
    jobXMLName: 'sleepy-batchlet.xml',
  });
  expect(jsonOf(linesOf(sleepy.stdout)[3]).stepExecutions).toMatchObject([
    { stepName: 'step1', exitStatus: 'SleepyBatchlet:i=15;stopRequested=false' },
  ]);
  expect(jsonOf(linesOf(bonus.stdout)[3])).toMatchObject({
    jobParameters: { dsJNDI: 'jdbc/bonus', tableName: 'BONUSDB.ACCOUNT' },
    stepExecutions: [
      { stepName: 'generate', batchStatus: 'COMPLETED' },
      { stepName: 'addBonus', exitStatus: 'COMPLETED' },
    ],
  });
});

test('a job is submitted, stopped, restarted, shown, listed and purged', async () => {
  const { run, folder } = await setUp({ 'sent.xml': jobXml('sent', ACT_STEP) });
  const step = async (command: string) => {
    const { code, stdout } = await run(command);
    return [code, idsOf(stdout)];
  };

  expect(await step(`${SUBMIT} --jobParameter=mode=wait --jobParameter=exit=8`)).toEqual([0, [101, 106]]);
  // With this interval, a client that only polled would outlast the test.
  expect(await step('stop --jobInstanceId=1 --wait --pollingInterval_s=900')).toEqual([33, [104, 103, 107]]);
  const restart = 'restart --jobExecutionId=1 --reusePreviousParams --jobParameter=mode=end';
  const restarted = await run(`${restart} --wait --pollingInterval_s=900 --returnExitStatus --getJobLog`);
  expect([restarted.code, idsOf(restarted.stdout)]).toEqual([8, [102, 106, 113, 105, 107, 114]]);
  expect(restarted.stdout).toContain('printed by the job');
  expect(await step('status --jobExecutionId=1')).toEqual([35, [106, 107, 107]]);
  expect(await step('restart --jobInstanceId=1')).toEqual([255, undefined]);

  expect(await step('getJobLog --jobInstanceId=1 --type=zip')).toEqual([0, [111]]);
  expect(readFileSync(join(folder, 'joblogs.act.instance.1.zip'), 'latin1')).toMatch(/^PK/);
  expect(await step('getJobLog --jobExecutionId=2 --outputFile=out.log')).toEqual([0, [111]]);
  expect(readFileSync(join(folder, 'out.log'), 'utf8')).toContain('Begin file: execution.2/part.1.log');

  const sent = 'submit --moduleName=Payroll.war --jobXMLFile=sent.xml --jobParameter=mode=fail --wait';
  expect(await step(sent)).toEqual([34, [101, 106, 105, 107]]);
  expect(await step('listJobs')).toEqual([0, [106, 106]]);
  expect(jsonOf((await run('listJobs --jobInstanceId=>1 --instanceState=FAILED')).stdout).jobName).toBe('sent');
  expect(await step('purge --jobInstanceId=1')).toEqual([0, [115]]);
  expect(await step('purge --instanceState=FAILED')).toEqual([0, [117]]);
  expect(await step('status --jobInstanceId=2')).toEqual([23, undefined]);
});

test('a restart token waits on a running job, restarts a stopped one, and is emptied by success', async () => {
  const { server, start, run, token } = await setUp();
  const submit = `${SUBMIT} --restartTokenFile=token --wait --verbose`;

  const killed = start(`${submit} --jobParameter=mode=wait`);
  await killed.printed(/CWWKY0108I/);
  killed.child.kill('SIGTERM');
  expect(await killed.ended).toMatchObject({ code: 143, stdout: expect.stringContaining('CWWKY0116I') });
  expect(token()).toBe('restartJob=1\n');

  const second = start(`${submit} --jobParameter=mode=wait --stopOnShutdown --password=fredpwd`);
  await second.printed(/CWWKY0108I/);
  second.child.kill('SIGINT');
  const { stdout, stderr } = await second.ended;
  expect(stderr).toContain('instance ID 1, which token names, is still running');
  expect(idsOf(stdout)).toEqual([119, 118, 106, 108, 116, 104]);
  expect(stdout).not.toContain('fredpwd');
  await server.fetch('/api/v1/executions/1?wait=100', { user: 'Fred:fredpwd' });

  const third = await run(submit);
  expect([third.code, token()]).toEqual([35, '']);
  expect(third.stdout).toContain('CWWKY0102I');
  expect(await instanceCount(server)).toBe(1);

  expect((await run(`${submit} --applicationName=Absent`)).code).toBe(255);
  expect(token()).toBe('');
  expect((await run(`${SUBMIT} --restartTokenFile=absent/token`)).stderr).toContain('cannot be written');
  expect(await instanceCount(server)).toBe(1);
});

test('a token whose job was finished by hand gives a warning, and ZBATCH_SERVER names the server', async () => {
  const { server, folder, run } = await setUp({ token: 'restartJob=1' });
  await run(`${SUBMIT} --wait`);
  const env = { ZBATCH_SERVER: server.url, ZBATCH_CA: server.certificateFile, ZBATCH_PASSWORD: 'fredpwd' };
  const rerun = startBatchManager(folder, `${SUBMIT} --user=Fred --restartTokenFile=token`.split(' '), env);
  expect(await rerun.ended).toMatchObject({ code: 0, stderr: expect.stringMatching(/ZBT8117W.* is COMPLETED/) });
});

test('a request whose answer is lost takes effect once', async () => {
  const { server, run } = await setUp();
  const after = ({ address }) => `${address},127.0.0.1:${server.port}`;

  const slow = await startRelay(server, { loses: { method: 'POST', how: 'held' } });
  const submitted = await run(`${SUBMIT} --jobParameter=mode=fail --wait --httpTimeout_s=3`, after(slow));
  expect([submitted.code, idsOf(submitted.stdout)]).toEqual([34, [112, 101, 106, 105, 107]]);
  expect(await instanceCount(server)).toBe(1);

  const cut = await startRelay(server, { loses: { method: 'PUT', how: 'cut' } });
  const restarted = await run('restart --jobInstanceId=1 --reusePreviousParams --wait', after(cut));
  expect([restarted.code, idsOf(restarted.stdout)]).toEqual([34, [112, 102, 106, 105, 107]]);
  expect(jsonOf(linesOf(restarted.stdout)[4]).executionId).toBe(2);

  const alone = await startRelay(server, { loses: { method: 'POST', how: 'cut' } });
  expect((await run(`${SUBMIT} --wait`, alone.address)).code).toBe(35);
  expect(await instanceCount(server)).toBe(2);

  const purging = await startRelay(server, { loses: { method: 'DELETE', how: 'cut' } });
  expect((await run('purge --jobInstanceId=1:2 --pageSize=1', after(purging))).stderr).toContain('ZBT8108E');
  expect(await instanceCount(server)).toBe(1);
});

test('a submit that is killed before it hears of its job is taken over by the next', async () => {
  const { server, start, run, token } = await setUp();
  const submit = `${SUBMIT} --restartTokenFile=token --wait`;
  const relay = await startRelay(server, { loses: { method: 'POST', how: 'held' } });
  const killed = start(submit, relay.address);
  await relay.lost;
  killed.child.kill('SIGKILL');
  await killed.ended;

  const changed = await run(`${submit} --jobParameter=day=2`);
  expect([changed.code, changed.stderr]).toEqual([255, expect.stringContaining('this one differs from it')]);
  const again = await run(submit);
  expect([again.code, token(), await instanceCount(server)]).toEqual([35, '', 1]);
});

test('with Liberty it polls, follows a redirect, and never repeats a submit that may have arrived', async () => {
  const { server, run, token } = await setUp();
  const liberty = await startRelay(server, { asLiberty: true });
  const down = await startRelay(server);
  down.relay.on('connection', (socket) => socket.destroy());

  const polled = await run(`${SUBMIT} --wait --pollingInterval_s=1`, `${down.address},${liberty.address}`);
  expect([polled.code, idsOf(polled.stdout)]).toEqual([35, [112, 101, 106, 105, 107]]);
  expect(liberty.seen.filter((request) => request.includes('/api/v1'))).toEqual([]);

  const location = `https://${liberty.address}/ibm/api/batch/elsewhere`;
  const other = await startRelay(server, { answer: () => ({ status: 302, headers: { location } }) });
  expect((await run('getJobLog --jobInstanceId=1', other.address)).stdout).toContain('printed by the job');

  const losing = await startRelay(server, { asLiberty: true, loses: { method: 'POST', how: 'cut' } });
  const submit = [`${SUBMIT} --restartTokenFile=token`, `${losing.address},${liberty.address}`] as const;
  expect(await run(...submit)).toMatchObject({ code: 255, stderr: expect.stringContaining('ZBT8108E') });
  expect(await run(...submit)).toMatchObject({ code: 255, stderr: expect.stringContaining('ZBT8111E') });
  expect([token(), await instanceCount(server)]).toEqual([expect.stringMatching(/^submitKey=/), 2]);
});

test('the certificate is verified, and a password can come on standard input', async () => {
  const { start, run, token } = await setUp();
  const noCa = { ZBATCH_CA: '' };
  expect(await run(`${SUBMIT} --restartTokenFile=token`, undefined, noCa)).toMatchObject({
    code: 255,
    stderr: expect.stringContaining('is not trusted'),
  });
  expect(token()).toBe('');
  expect((await run('listJobs --trustSslCertificates', undefined, noCa)).code).toBe(0);
  expect((await run('listJobs --password=wrong')).stderr).toContain('response code: 401');

  const asking = start('listJobs --user=Mona', undefined, { ZBATCH_PASSWORD: '' });
  asking.child.stdin.write('pässword: 1\r\n');
  expect(await asking.ended).toMatchObject({ code: 0, stderr: '' });
});
