import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { wsgrid } from '../../../src/cli/wsgrid/wsgrid.js';
import { cancelUnwatched } from '../../../src/operator/wsgrid/follow.js';
import { renewWatch } from '../../../src/repository/wsgrid/watches.js';
import { restartLostJobs } from '../../../src/server/dispatch/rescue.js';
import { aimAt, desk, GRID_APPLICATION, NIGHTLY, runWsgrid, startWsgrid } from '../../support/compute-grid.js';
import { job, restSite, step } from '../../support/rest.js';
import { v } from '../../support/xjcl.js';

const start = restSite(GRID_APPLICATION);

async function site(control = {}) {
  const server = await start({
    runOptionsFor: () => ({ dataSources: {}, systemProperties: {}, confinement: { folders: [] } }),
  });
  aimAt(server);
  const files = desk({ 'submitter-userid': 'batchSubmitter', 'submitter-password': 'letmein', ...control });
  const executions = async () =>
    (await server.repository.tables.selectFrom('JOBEXECUTION').selectAll().execute()).length;
  return { ...server, ...files, executions, restartFile: files.path('restart'), args: [files.control, files.nightly] };
}

/** The next request is acted on, and its answer is lost. */
function loseNextAnswer({ http }, andThen = () => {}) {
  http.prependListener('request', function listener(request, response) {
    if (request.method !== 'POST') return;
    http.off('request', listener);
    response.end = () => {
      andThen();
      response.destroy();
    };
  });
}

describe('the end of a job', () => {
  test("WSGrid prints the whole log, in order and once, and exits with the job's return code", async () => {
    const { args, service } = await site();
    const { code, stdout, stderr } = await runWsgrid(...args, 'rc=4', `say=${'😀'.repeat(100)}`, 'times=3000');
    let log = '';
    for await (const { text } of service.log(1)) log += text;
    expect(log.length).toBeGreaterThan(3 * 256 * 1024);
    expect({ code, stderr }).toEqual({ code: 4, stderr: '' });
    const last = 'ZBT8703I: Job [Nightly:000001] is in state ended, with return code 4.\n';
    expect(stdout === `ZBT8701I: Job [Nightly:000001] is submitted.\n${log}${last}`).toBe(true);
    expect((await service.instance(1)).submitter).toBe('batchSubmitter');
  });

  test('a return code that does not fit passes neither for success nor for a system code', async () => {
    const { args } = await site();
    for (const rc of [256, 244, 3040]) {
      const { code, stdout, stderr } = await runWsgrid(...args, `rc=${rc}`);
      expect([code, stdout, stderr]).toEqual([
        239,
        expect.stringContaining(`code ${rc}.`),
        expect.stringContaining('ZBT8710W'),
      ]);
    }
  });

  test('a job that cannot be restarted gives -14, and leaves the restart file empty', async () => {
    const { control, write, read, restartFile } = await site();
    const ended = await runWsgrid(control, write('broken.xml', NIGHTLY.replace('Work', 'Broken')), restartFile);
    expect(ended).toMatchObject({ code: 242, stderr: expect.stringContaining('Cannot begin.') });
    expect(read('restart')).toBe('');
  });

  test('a job that is about to restart by itself has not ended, and a cancel calls the restart off', async () => {
    const { args, control, path, write, service, repository, call } = await site();
    const ask = async (action) => (await call('POST /api/v1/wsgrid', { json: { action, jobId: 'Nightly:1' } })).body;
    const { tables } = repository;
    const makeDue = () => tables.insertInto('RESTARTDUE').values({ FK_JOBEXECUTIONID: 1 }).execute();
    await runWsgrid(...args, `needs=${path('input')}`, 'rc=5');
    await makeDue();
    expect([(await ask('follow')).ended, (await ask('cancel')).ended]).toEqual([false, true]);

    await makeDue();
    const running = startWsgrid(control, write('job', { 'attach-job': 'Nightly:1' }));
    await running.printed(/The input has not come/);
    write('input');
    await service.restart(1, { parameters: { say: 'again' }, keepParameters: true });
    const { code, stdout } = await running.ended;
    expect([code, stdout.match(/said \w+/g)]).toEqual([5, ['said hello', 'said again']]);
  });

  test('cancelling WSGrid cancels the job, and gives -8', async () => {
    const { args, path, restartFile, read, service } = await site();
    const running = startWsgrid(...args, restartFile, `until=${path('never')}`);
    await running.printed(/said hello/);
    running.cancel();
    expect((await running.ended).code).toBe(248);
    expect(await service.lifeCycle(1)).toMatchObject({ state: 'restartable', returnCode: -8 });
    expect(read('restart')).toContain('restart-job=Nightly:000001\n');
  });

  test('a cancel reaches the job while nobody reads the log', async () => {
    const { args, path, service } = await site();
    const [cancel, abandon] = [new AbortController(), new AbortController()];
    const print = () => new Promise<void>(() => setImmediate(() => cancel.abort('SIGTERM')));
    const signals = { cancel: cancel.signal, abandon: abandon.signal };
    expect(await wsgrid([...args, `until=${path('never')}`], { print, note() {} }, signals)).toBe(248);
    expect(await service.running()).toEqual([]);
  });

  test('a cancel ends the wait for a password that never comes', async () => {
    const { args } = await site({ 'submitter-password': '' });
    const silent = new PassThrough();
    const stdin = vi.spyOn(process, 'stdin', 'get').mockReturnValue(silent);
    onTestFinished(() => stdin.mockRestore());
    const running = startWsgrid(...args);
    await once(silent, 'resume');
    running.cancel();
    expect(await running.ended).toMatchObject({ code: 254, stderr: expect.stringContaining('password') });
  });

  test('a restart that a job makes by itself yields to a late cancel, and else keeps the watch for silence', async () => {
    const { args, path, service, repository, executions } = await site();
    const { tables } = repository;
    await runWsgrid(...args, `needs=${path('input')}`);
    await renewWatch(tables, { executionId: 1, silenceSeconds: 600 }, 0);
    const rescue = async (meanwhile = async () => {}) => {
      await tables.insertInto('RESTARTDUE').values({ FK_JOBEXECUTIONID: 1 }).execute();
      const applications = { list: () => meanwhile().then(() => [{ name: 'payroll' }]) };
      await restartLostJobs({ tables, service, applications, queues: [], log() {} });
      return executions();
    };
    expect(await rescue(async () => (await service.gridRequests()).cancel(1))).toBe(1);
    expect(await rescue()).toBe(2);
    expect(await tables.selectFrom('GRIDWATCH').select('FK_JOBEXECID').execute()).toEqual([{ FK_JOBEXECID: 2 }]);
    await service.waitFor(2);
  });

  test('a cancel that comes while the answer to the submission is lost still reaches the job', async () => {
    const server = await site();
    loseNextAnswer(server, () => running.cancel());
    const running = startWsgrid(...server.args, `until=${server.path('never')}`);
    expect((await running.ended).code).toBe(248);
    expect([await server.executions(), await server.service.running()]).toEqual([1, []]);
  });

  test('a job whose WSGrid has fallen silent is cancelled, if that was asked for', async () => {
    const { args, path, service, repository } = await site({ 'cancel-after-silence': 600 });
    await startWsgrid(...args, `until=${path('never')}`).printed(/said hello/);
    const logged = [];
    const look = (upSeconds) => cancelUnwatched(repository.tables, service, upSeconds, ({ id }) => logged.push(id));
    await look(601);
    expect(logged).toEqual([]);
    while (logged.length === 0) {
      await repository.tables.updateTable('GRIDWATCH').set({ EXPIRES: 0 }).execute();
      await look(599);
      expect(logged).toEqual([]);
      await look(601);
    }
    expect([logged, (await service.waitFor(1)).batchStatus]).toEqual([['ZBT8611W'], 'STOPPED']);
  });
});

describe('the restart file', () => {
  test('the same command restarts a job that failed, and then submits a new one', async () => {
    const { args, path, restartFile, read, write } = await site();
    const run = () => runWsgrid(...args, restartFile, `needs=${path('input')}`);
    expect(await run()).toMatchObject({ code: 244, stderr: expect.stringContaining('The input has not come.') });
    expect(read('restart')).toMatch(/^restart-job=Nightly:000001\njob-digest=\w{16}\n$/);
    expect((await run()).code).toBe(244);
    write('input');
    expect(await run()).toMatchObject({ code: 0, stdout: expect.stringContaining('[Nightly:000001] is restarted') });
    expect(read('restart')).toBe('');
    expect((await run()).stdout).toContain('[Nightly:000002] is submitted');
  });

  test("another day's run does not finish the last one's job in its place", async () => {
    const { args, control, path, restartFile, read, write, executions } = await site();
    await runWsgrid(...args, restartFile, `needs=${path('monday')}`);
    const left = read('restart');
    const tuesday = await runWsgrid(...args, restartFile, `needs=${write('tuesday')}`);
    expect(tuesday).toMatchObject({ code: 254, stderr: expect.stringContaining('ZBT8726E') });
    expect([read('restart'), await executions()]).toEqual([left, 1]);

    // As the job properties, it restarts the job with other values.
    expect((await runWsgrid(control, restartFile, restartFile, `needs=${path('tuesday')}`)).code).toBe(0);
    expect(read('restart')).toBe('');
  });

  test('a job that someone else has finished is neither restarted nor submitted again', async () => {
    const { args, path, restartFile, write, read, service, executions } = await site();
    const run = () => runWsgrid(...args, restartFile, `needs=${path('input')}`);
    await run();
    const left = read('restart');
    write('input');
    await service.waitFor((await service.restart(1, { parameters: {}, keepParameters: true })).executionId);
    expect(await run()).toMatchObject({ code: 254, stderr: expect.stringContaining('ZBT8733E') });
    expect([read('restart'), await executions()]).toEqual([left, 2]);
  });

  test('a run after one that was killed takes up its job, running or ended', async () => {
    const { args, path, restartFile, read, write, executions, service } = await site();
    const again = () => startWsgrid(...args, restartFile, `until=${path('go')}`, 'rc=3');
    const first = again();
    await first.printed(/said hello/);
    const left = read('restart');
    const second = again();
    await second.printed(/ZBT8702W[\s\S]*said hello/);
    write('go');
    expect([(await first.ended).code, (await second.ended).code]).toEqual([3, 3]);
    write('restart', left);
    expect(await again().ended).toMatchObject({ code: 3, stdout: expect.stringContaining('ZBT8702W') });
    expect([read('restart'), await executions()]).toEqual(['', 1]);

    await service.purge(1);
    write('restart', left);
    expect(await again().ended).toMatchObject({ code: 254, stderr: expect.stringMatching(/ZBT8733E.*ZBT8612E/) });
    expect([read('restart'), await executions()]).toEqual([left, 0]);
  });

  test('two runs that begin together with one file share one job', async () => {
    const { args, path, restartFile, write, executions } = await site();
    const both = [1, 2].map(() => startWsgrid(...args, restartFile, `until=${path('go')}`));
    for (const run of both) await run.printed(/said hello/);
    write('go');
    for (const run of both) expect((await run.ended).code).toBe(0);
    expect(await executions()).toBe(1);
  });

  test('the usual command takes up a restart with other values whose run was killed', async () => {
    const { args, control, path, restartFile, read, write, executions } = await site();
    const usual = () => startWsgrid(...args, restartFile, `needs=${path('lost')}`, `until=${path('go')}`, 'rc=3');
    await usual().ended;
    const mended = startWsgrid(control, restartFile, restartFile, 'needs=.');
    await mended.printed(/is restarted/);
    const again = usual();
    await again.printed(/ZBT8702W/);
    write('go');
    expect([(await mended.ended).code, (await again.ended).code]).toEqual([3, 3]);
    expect([read('restart'), await executions()]).toEqual(['', 2]);
  });

  test('an empty one in the place of the job file is refused', async () => {
    const { write, executions } = await site();
    const whole = write('all', { 'deployed-job': 'hello', 'application-name': 'payroll' });
    expect(await runWsgrid(whole, write('restart', '\n'))).toMatchObject({
      code: 254,
      stderr: expect.stringContaining('ZBT8734E'),
    });
    expect(await executions()).toBe(0);
  });

  test.each(['restart-job=Nightly', 'restart-jo', 'job-digest=0123456789abcdef', 'substitution-prop.a=1'])(
    'a file that holds "%s" is refused, and left as it is',
    async (text) => {
      const { args, write, read, executions } = await site();
      expect(await runWsgrid(...args, write('restart', text))).toMatchObject({
        code: 254,
        stderr: expect.stringContaining('ZBT8724E'),
      });
      expect([read('restart'), await executions()]).toEqual([text, 0]);
    },
  );

  test('no job starts if the file cannot be written, and a refused job leaves it empty', async () => {
    const { args, control, write, path, restartFile, read, executions } = await site();
    expect(await runWsgrid(...args, path('no/such/folder'))).toMatchObject({
      code: 240,
      stderr: expect.stringContaining('ZBT8725E'),
    });
    expect(await runWsgrid(control, write('wrong.xml', NIGHTLY.replace('Work', 'Wrok')), restartFile)).toMatchObject({
      code: 254,
      stderr: expect.stringContaining('Did you mean "com.bank.Work"'),
    });
    expect([read('restart'), await executions()]).toEqual(['', 0]);
  });
});

describe('a lost connection', () => {
  test('a submission or restart whose answer is lost starts one execution', async () => {
    const server = await site();
    for (const expected of [1, 2]) {
      loseNextAnswer(server);
      const ended = await runWsgrid(...server.args, server.restartFile, `needs=${server.path('input')}`);
      expect(ended).toMatchObject({ code: 244, stderr: expect.stringMatching(/ZBT8706W[\s\S]*ZBT8707I/) });
      expect(await server.executions()).toBe(expected);
    }
  });

  test('WSGrid reattaches, and repeats no line', async () => {
    const { args, path, write, http } = await site();
    const running = startWsgrid(...args, `until=${path('go')}`);
    await running.printed(/said hello/);
    const { port } = http.address();
    http.close().closeAllConnections();
    await running.printed(/ZBT8706W/);
    write('go');
    await once(http.listen(port, '127.0.0.1'), 'listening');
    const { code, stdout } = await running.ended;
    expect([code, stdout.match(/said hello/g).length]).toEqual([0, 1]);
  });

  test('when its patience ends it gives -16, leaves the job running, and says how to take it up', async () => {
    const { args, control, path, write, http } = await site({ 'reconnect-timeout': 1 });
    const running = startWsgrid(...args, `until=${path('go')}`, 'rc=2');
    await running.printed(/said hello/);
    const cut = (request) => request.socket.destroy();
    http.prependListener('request', cut).closeAllConnections();
    expect(await running.ended).toMatchObject({
      code: 240,
      stderr: expect.stringContaining('attach-job=Nightly:000001'),
    });
    http.off('request', cut);
    write('go');
    expect((await runWsgrid(control, write('job', { 'attach-job': 'Nightly:1' }))).code).toBe(2);
  });

  test('a wrong password, or a job that does not exist, is bad input', async () => {
    const { control, write, nightly, restartFile, read } = await site();
    const wrong = write('wrong', { 'submitter-userid': 'batchSubmitter', 'submitter-password': 'no' });
    expect([(await runWsgrid(wrong, nightly, restartFile)).code, read('restart')]).toEqual([254, '']);
    expect((await runWsgrid(control, write('job', { 'attach-job': 'Nightly:9' }))).code).toBe(254);
  });
});

describe('kinds of job', () => {
  test('job XML, a deployed job, one in TypeScript and a saved one', async () => {
    const { control, write, call } = await site({ 'application-name': 'payroll' });
    await call('PUT /api/v1/saved-jobs/Saved', { json: { jobXml: NIGHTLY, replace: true } });
    const outcomes = [
      await runWsgrid(control, write('text.xml', job('text', step('say'))), 'say=text', 'exit=7'),
      await runWsgrid(control, write('job', { 'deployed-job': 'hello', 'substitution-prop.exit': 8 })),
      await runWsgrid(control, write('job', { 'deployed-job': 'inCode' })),
      await runWsgrid(control, write('job', { 'repository-job': 'Saved', 'substitution-prop.say': 'saved' }), 'rc=9'),
    ];
    expect(outcomes.map(({ code, stdout, stderr }) => [code, /said (.*)/.exec(stdout)?.[1] ?? stderr])).toEqual([
      [7, 'text'],
      [8, 'hello'],
      [0, 'in code'],
      [9, 'saved'],
    ]);
  });

  test('a job that properties describe gets its values as they are written', async () => {
    const { control, write } = await site({ 'application-name': 'payroll' });
    const crunch = await runWsgrid(
      control,
      write('job', { 'ci-class-name': 'com.bank.Crunch', 'prop.text': '<a b="c">&amp;\\n#{x}' }),
    );
    expect(JSON.parse(/crunched (.*)/.exec(crunch.stdout)[1]).text).toBe('<a b="c">&amp;\n#{x}');
    const work = { 'job-name': 'Work', 'batch-bean-jndi-name': 'com.bank.Work', 'prop.rc': v('code') };
    expect((await runWsgrid(control, write('job', work), 'code=6')).code).toBe(6);
  });

  test('a program that properties name runs only once an administrator has saved the job', async () => {
    const { control, write, read, path, call } = await site({ 'application-name': 'payroll' });
    const touch = write('job', { executable: 'touch', 'arg-line': path('touched') });
    const refused = await runWsgrid(control, touch);
    expect([refused.code > 239, refused.stderr, read('touched')]).toEqual([
      true,
      expect.stringMatching(/ZBT76\d\dE/),
      undefined,
    ]);

    const { stdout: jobXml } = await runWsgrid('-showXJCL', control, touch);
    await call('PUT /api/v1/saved-jobs/Touch', { json: { jobXml, replace: true } });
    expect([(await runWsgrid(control, write('job', { 'repository-job': 'Touch' }))).code, read('touched')]).toEqual([
      0,
      '',
    ]);
  });
});
