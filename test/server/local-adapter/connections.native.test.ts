import { chmodSync, chownSync, cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { codePage } from '../../../src/records/code-pages.js';
import { FRAME, loadAdapterAddon, PROTOCOL_MARK } from '../../../src/zos/local-adapter.js';
import { eventually } from '../../support/eventually.js';
import { projectRoot } from '../../support/folders.js';
import {
  adapterPlace,
  adapterXml,
  buildNative,
  C_FLAGS,
  execute,
  NAME,
  native,
  publicFolder,
  segmentsOf,
  sourcesIn,
  startAdapterServer,
  startProgram,
  startZosClient,
} from '../../support/local-adapter.js';
import { runServer, type TestServer } from '../../support/server.js';

const NOBODY = 65_534;
const isRoot = process.getuid() === 0;

/** In a folder that any user can run it from. */
async function buildPuppet(): Promise<string> {
  await buildNative();
  const folder = publicFolder();
  cpSync(native('build/Release/libzbatch.so'), join(folder, 'libzbatch.so'));
  const sources = [
    join(projectRoot, 'test/native/puppet.c'),
    native('adapter/frame.c'),
    native('adapter/rendezvous.c'),
    ...sourcesIn('client'),
  ];
  await execute('gcc', [...C_FLAGS, '-o', 'puppet', ...sources, '-L.', '-lzbatch', `-Wl,-rpath,${folder}`], {
    cwd: folder,
  });
  return join(folder, 'puppet');
}

const socketOf = (server: TestServer) => join(server.env.ZBATCH_ADAPTER_DIR, NAME, 'socket');

function frame(
  type: number,
  { isEbcdic = false, name = Buffer.alloc(0), data = Buffer.alloc(0), dataLength = data.length } = {},
) {
  const header = Buffer.alloc(24);
  header.writeUInt32BE(PROTOCOL_MARK);
  header.set([type, Number(isEbcdic)], 4);
  header.writeUInt32BE(name.length, 12);
  header.writeUInt32BE(dataLength, 20);
  return Buffer.concat([header, name, data]).toString('hex');
}

test('a killed client, service or server leaves no hang, and no segment after the next start', async () => {
  const puppet = await buildPuppet();
  const server = await startAdapterServer();
  const [client, doomed] = [startProgram(server, [puppet]), startProgram(server, [puppet])];
  for (const each of [client, doomed]) expect(await each.ask('register')).toBe('0 ');
  expect(await client.ask('invoke Native/pid')).not.toBe(`0 ${server.child.pid}`);
  expect(await client.ask('invoke Native/exit')).toMatch(/^8102 .*exited with code 3/);

  doomed.ask('invoke Native/hang');
  await server.printed(/Native\/hang: hanging/);
  doomed.child.kill('SIGKILL');
  await eventually(() => segmentsOf(server.child.pid).length === 1, Boolean);
  expect(await client.ask('invoke Native/hang 1')).toMatch(/^8106 /);

  const unattached = startProgram(server, [puppet]);
  const id = (await unattached.ask(`connect ${socketOf(server)}`)).slice(2);
  const waiter = startZosClient(
    server,
    'submit --applicationName=Native --jobXMLName=act --jobParameter=mode=wait --wait',
  );
  await waiter.nextLine();
  const idle = startProgram(server, [puppet]);
  await idle.ask('register');
  expect(await client.ask('invoke zbatch.me')).toMatch(/^0 \{/);
  const cut = client.ask('serve ANSWER');
  server.child.kill('SIGKILL');
  expect(await cut).toMatch(/^(12112|12016) /);
  expect(await waiter.ended).toMatchObject({ code: 255, stderr: expect.stringContaining('may still be running') });
  expect(segmentsOf(server.child.pid).map((left) => left.id)).toContain(id);

  await server.ended;
  await runServer(server);
  for (const each of [client, idle])
    expect(await each.ask('invoke Native/who')).toBe(`0 ${userInfo().username} batchAdmin utf-8`);
  expect(segmentsOf(server.child.pid)).toEqual([]);
});

test('a step is told when its host is missing, slow or dead, and a service that hangs is killed', async () => {
  const puppet = await buildPuppet();
  const server = await startAdapterServer({ xml: adapterXml('', 'serviceTimeout="1s"') });
  const ask = async (more = '') =>
    (await startZosClient(server, `submit --applicationName=Native --jobXMLName=ask --wait --getJobLog${more}`).ended)
      .stdout;
  expect(await ask()).toContain('ZBT9525E');

  const host = startProgram(server, [puppet]);
  await host.ask('register');
  expect(await host.ask('invoke Native/hang')).toMatch(/^8102 .*serviceTimeout/);
  expect(await ask(' --jobParameter=ms=50')).toContain('No host took the request');
  expect(await host.ask('serve ANSWER 1')).toMatch(/^8106 /);

  const asked = ask();
  expect(await host.ask('serve ANSWER')).toBe('0 question');
  host.child.kill('SIGKILL');
  expect(await asked).toContain('ZBT9527E');
});

test('a malformed frame ends only its own connection, and an EBCDIC client is answered in EBCDIC', async () => {
  const puppet = await buildPuppet();
  const server = await startAdapterServer();
  const client = startProgram(server, [puppet]);
  const malformed = [
    'ffffffff',
    frame(99),
    frame(FRAME.exit),
    frame(FRAME.invoke, { dataLength: 2 ** 32 - 1 }),
    frame(FRAME.invoke, { name: Buffer.alloc(257) }),
    frame(FRAME.command, { data: Buffer.from('01ffffffff', 'hex') }),
    frame(FRAME.command, { data: Buffer.from('\x01\0\0\0\x08toString') }),
  ];
  for (const bytes of malformed) expect(await client.ask(`bytes ${bytes}`)).toMatch(/^12112 /);
  await server.printed(/ZBT9508W.*broke the protocol/);

  const answer = await client.ask(
    `bytes ${frame(FRAME.invoke, { isEbcdic: true, name: codePage(1047).encode('Native/who   ') })}`,
  );
  expect(codePage(1047).decode(Buffer.from(answer.slice(2), 'hex'))).toBe(`${userInfo().username} batchAdmin 1047`);
});

test('a second server cannot take the name, and a folder that others can write to is refused by both sides', async () => {
  const server = await startAdapterServer();
  const { ZBATCH_ADAPTER_DIR } = server.env;
  const second = await runServer(adapterPlace({ applications: {}, env: { ZBATCH_ADAPTER_DIR } }));
  await second.printed(/ZBT9502E.*Another running server holds/);
  await second.stop();
  expect((await startZosClient(server, 'ping').ended).stdout).toContain(server.userFolder);

  chmodSync(ZBATCH_ADAPTER_DIR, 0o1777);
  expect(await startZosClient(server, 'ping').ended).toMatchObject({
    code: 255,
    stderr: expect.stringContaining('ZBT9552E'),
  });
  expect(loadAdapterAddon().unguardedPart(join(ZBATCH_ADAPTER_DIR, NAME))).toBe(ZBATCH_ADAPTER_DIR);
});

test.runIf(isRoot)(
  'a folder that another user made first in a public one is not trusted, nor by way of a link',
  async () => {
    await buildNative();
    const outer = publicFolder();
    chmodSync(outer, 0o1777);
    mkdirSync(join(outer, 'theirs', NAME), { recursive: true, mode: 0o755 });
    symlinkSync('theirs', join(outer, 'link'));
    const unguarded = (name: string) => loadAdapterAddon().unguardedPart(join(outer, name, NAME));
    expect(unguarded('link')).toBeUndefined();
    chownSync(join(outer, 'theirs'), NOBODY, NOBODY);
    expect([unguarded('theirs'), unguarded('link')]).toEqual(Array(2).fill(join(outer, 'theirs')));
  },
);

test.runIf(isRoot)('another user needs a permit, then has only its roles and its own segment', async () => {
  const puppet = await buildPuppet();
  const roles = `<basicRegistry><user name="Fred" password="x"/></basicRegistry>
    <authorization-roles id="com.ibm.ws.batch"><security-role name="batchMonitor"><user name="nobody"/></security-role></authorization-roles>`;
  const server = await startAdapterServer({ xml: roles + adapterXml('<permit user="nobody"/>') });
  const as = (uid: number) => startProgram(server, [puppet], { uid, gid: uid });
  expect(await as(NOBODY - 1).ask('register')).toMatch(/^12014 /);
  await server.printed(/ZBT9507W: User 65533 may not/);

  const guest = as(NOBODY);
  expect(await guest.ask('register')).toBe('0 ');
  expect(segmentsOf(server.child.pid)).toMatchObject([{ mode: '600', owner: NOBODY }]);
  expect(await guest.ask('invoke zbatch.me')).toContain('"name":"nobody","groups":[],"roles":["batchMonitor"]');
  expect(await guest.ask('invoke Native/echo')).toMatch(/^8104 ZBT9518E/);
  expect(await guest.ask('serve ANSWER')).toMatch(/^8104 ZBT9523E/);

  const program = join(publicFolder(), 'batchManagerZos');
  cpSync(native('build/Release/batchManagerZos'), program);
  const run = (command: string) =>
    startZosClient(server, command, { uid: NOBODY, gid: NOBODY, cwd: '/' }, [program]).ended;
  expect((await run('listJobs')).code).toBe(0);
  expect(await run('submit --applicationName=Native --jobXMLName=act')).toMatchObject({
    code: 255,
    stderr: expect.stringContaining('nobody'),
  });
});
