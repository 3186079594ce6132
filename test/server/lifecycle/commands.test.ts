import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { message } from '../../../src/messages/message.js';
import { identify, isProvenDead } from '../../../src/operator/processes.js';
import { MessageLog } from '../../../src/server/lifecycle/message-log.js';
import { matchesPassword } from '../../../src/server/security/passwords.js';
import { startZbatch, zbatch } from '../../support/cli.js';
import { tempFolder, writeFiles } from '../../support/folders.js';
import { freePort } from '../../support/postgres.js';
import { runServer, serverFolder } from '../../support/server.js';
import { batchlets, jobsOf } from '../../support/server-jobs.js';

type Place = ReturnType<typeof serverFolder>;

const command = ({ userFolder, name, env }: Place, verb: string, ...more: string[]) =>
  zbatch(userFolder, ['server', verb, name, ...more], env);

it('creates a server that only its printed password opens', async () => {
  const existing = serverFolder();
  const place = { ...existing, name: 'fresh', folder: join(existing.userFolder, 'servers/fresh') };
  expect((await command(place, 'status')).code).toBe(2);
  const { stdout } = await command(place, 'create');
  const [, password = ''] = /Password +(\S+)/.exec(stdout) ?? [];
  expect(readFileSync(join(place.folder, 'server.xml'), 'utf8')).not.toContain(password);
  expect((await command(place, 'create')).code).toBe(1);
  expect((await command({ ...place, name: '../fresh' }, 'create')).code).toBe(20);

  const httpPort = await freePort();
  writeFiles(place.folder, {
    'configDropins/overrides/a.xml': `<server><httpEndpoint id="defaultHttpEndpoint" httpsPort="0" httpPort="\${plain}"/></server>`,
  });
  const server = await runServer(place, ['--', `--plain=${httpPort}`]);
  expect((await server.fetch('/api/v1/jobs', { user: `admin:${password}` })).status).toBe(200);
  expect((await server.fetch('/api/v1/jobs', { user: 'admin:admin' })).status).toBe(401);
  await server.printed(/ZBT7211W: A sign-in as "admin"/);
  const plain = await fetch(`http://127.0.0.1:${httpPort}/api/v1/jobs?limit=1`, { redirect: 'manual' });
  expect(plain.headers.get('location')).toBe(`https://127.0.0.1:${server.port}/api/v1/jobs?limit=1`);

  const wrongPort = await zbatch(place.userFolder, ['jobs', '--server', `127.0.0.1:${httpPort}`]);
  expect(wrongPort.stderr).toContain('does not speak HTTPS');

  writeFiles(place.folder, { 'configDropins/overrides/a.xml': '<server/>' });
  await server.printed(/ZBT7210W/);
});

it('gives status, list and their refusals as JSON, with the same exit codes', async () => {
  const place = serverFolder();
  const results = await Promise.all([
    command(place, 'status', '--json'),
    zbatch(place.userFolder, ['server', 'list', '--json'], place.env),
    command({ ...place, name: 'other' }, 'status', '--json'),
    command({ ...place, name: '../other' }, 'status', '--json'),
  ]);
  const stopped = { name: 'test', running: false, pid: null };
  const refusal = { error: { id: expect.stringMatching(/^\w+E$/), message: expect.stringContaining('other') } };
  expect(results.map(({ code, json }) => [code, json()])).toEqual([
    [1, stopped],
    [0, [stopped]],
    [2, refusal],
    [20, refusal],
  ]);
});

it("starts, reports and stops a server with Liberty's exit codes and log ids", async () => {
  const place = serverFolder({ applications: { broken: { 'index.js': 'not code' } } });
  const started = await command(place, 'start', '--clean');
  const server = identify(Number(/process ID (\d+)/.exec(started.stdout)?.[1]));
  onTestFinished(() => void (isProvenDead(server) || process.kill(server.pid, 'SIGKILL')));
  expect(started).toMatchObject({ code: 0, stderr: expect.stringContaining('CWWKZ0002E: The application broken') });
  expect(statSync(join(place.folder, 'logs')).mode & 0o007).toBe(0);
  expect((await zbatch(place.userFolder, ['server', 'list'], place.env)).stdout).toMatch(/^Server test is running/);
  expect(readFileSync(join(place.folder, 'logs/messages.log'), 'utf8')).toMatch(
    /^\[.*\] A CWWKE0001I: The server test has been launched\.\n.*CWWKT0016I.*CWWKF0011I/s,
  );
  expect(await command(place, 'status')).toMatchObject({
    code: 0,
    stdout: `Server test is running with process ID ${server.pid}.\n`,
  });
  expect((await command(place, 'status', '--json')).json()).toEqual({ name: 'test', running: true, pid: server.pid });
  expect((await command(place, 'start')).code).toBe(1);
  expect((await command(place, 'stop')).code).toBe(0);
  expect(isProvenDead(server)).toBe(true);
  expect((await command(place, 'stop')).code).toBe(1);
  expect((await command(place, 'status')).code).toBe(1);
});

it('takes its time zone from server.env, and keeps its files from other users', async () => {
  const place = serverFolder({
    files: { 'server.env': 'TZ=Asia/Kolkata' },
    applications: { app: batchlets({ a: '' }) },
  });
  const server = await runServer(place);
  await jobsOf(server).run('a');
  const execution = await (await server.fetch('/ibm/api/batch/jobexecutions/1')).json();
  expect(execution.createTime).toMatch(/ \+0530$/);
  const files = ['repository.db', 'repository.db-wal', 'logs/messages.log'].map((name) => join(place.folder, name));
  for (const file of [...files, `${execution.logpath}part.1.log`]) expect(statSync(file).mode & 0o007).toBe(0);
});

it('hashes a password from standard input', async () => {
  const { child, ended } = startZbatch(tempFolder(), ['server', 'hash-password']);
  child.stdin.end('two words\r\n');
  expect(await matchesPassword('two words', (await ended).stdout.trim())).toBe(true);
});

it('says why a server did not start', async () => {
  const occupant = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void occupant.close());
  await once(occupant, 'listening');
  const reasons = {
    '<batchJobLoging/>': /server.xml:2:1: ZBT7111E/,
    '<ldapRegistry/>': /cannot start a server with <ldapRegistry>/,
    [`<httpEndpoint id="second" httpsPort="${occupant.address().port}"/>`]: /ZBT7204E.*EADDRINUSE/,
  };
  for (const [xml, reason] of Object.entries(reasons)) {
    expect(await command(serverFolder({ xml }), 'start')).toMatchObject({
      code: 22,
      stderr: expect.stringMatching(reason),
    });
  }
});

it('lets one of several run, although a dead server left a pid that is in use again', async () => {
  const claim = JSON.stringify({ ...identify(process.pid), startToken: '1' });
  const place = serverFolder({ files: { 'workarea/lock/7': claim } });
  expect((await command(place, 'stop')).code).toBe(1);
  const rivals = [1, 2, 3].map(() => startZbatch(place.userFolder, ['server', 'run', place.name], place.env));
  const said = await Promise.all(rivals.map(async ({ printed }) => (await printed(/CWWKF0011I|ZBT7203E/))[0]));
  expect(said.sort()).toEqual(['CWWKF0011I', 'ZBT7203E', 'ZBT7203E']);
});

it('sees a server in another container by its heartbeat, and does not signal its pid', async () => {
  const place = serverFolder();
  const server = await runServer(place);
  const file = join(place.folder, 'workarea/lock/1');
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), host: 'other' }));
  expect(await command(place, 'stop')).toMatchObject({ code: 21, stderr: expect.stringContaining('ZBT7206E') });
  await server.stop();
  expect((await command(place, 'status')).code).toBe(1);
});

it('rotates messages.log by size and at each start, and keeps the newest files', () => {
  const output = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => output.mockRestore());
  const folder = tempFolder({ 'messages_notes.log': '' });
  const settings = { folder, fileName: 'messages.log', maxFileBytes: 100, maxFiles: 3 };
  const line = message('ZBT7000I', (n: number) => `#${n}`);
  const log = new MessageLog(settings);
  for (let n = 1; n <= 30; n++) log.write(line(n));
  new MessageLog(settings).write(line(31));
  const contents = readdirSync(folder).map(
    (name) => readFileSync(join(folder, name), 'utf8').match(/#\d+/g)?.join(' ') ?? name,
  );
  expect(contents.sort()).toEqual(['#27 #28', '#29 #30', '#31', 'messages_notes.log']);
});
