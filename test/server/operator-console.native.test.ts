import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { enterCommand } from '../../src/cli/emulation/operator.js';
import { zbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { adapterPlace, adapterXml, buildNative, startZosClient } from '../support/local-adapter.js';
import { runServer } from '../support/server.js';
import { racf, shippedRacf, useSystem } from '../support/zos.js';

beforeAll(buildNative, 600_000);

const SAF = '<safRegistry/><safAuthorization/>';
const user = (name: string, group: string) =>
  `AU ${name} DFLTGRP(${group})\nALU ${name} PASSWORD(${name}PW) NOEXPIRED\n`;

async function reply(command: string): Promise<string> {
  const write = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  await enterCommand(command, {});
  return String(write.mock.lastCall?.[0]).trimEnd();
}

test('the operator sees, quiesces and stops jobs, and then the server', async () => {
  const { syslog } = useSystem();
  await racf('');
  const server = await runServer(adapterPlace({ name: 'night', xml: '' }));
  const submit = (mode: string) =>
    server.fetch('/ibm/api/batch/jobinstances', {
      json: { applicationName: 'Native', jobXMLName: 'act', jobParameters: { mode } },
    });
  const logged = (text: string) =>
    eventually(
      async () => syslog(),
      (log) => log.includes(text),
    );

  await submit('fail');
  await logged('ZBT9837E');
  await submit('wait');
  await logged('INSTANCE 2 EXECUTION 2 STARTED');
  expect(await reply('f night,appl=status')).toBe(
    'ZBT9840I SERVER night IS READY, JOBS=1\n  JOB act INSTANCE 2 EXECUTION 2 STARTED',
  );
  expect(await reply('F NIGHT,APPL=QUIESCE')).toBe('ZBT9841I SERVER night IS QUIESCED, JOBS=1');
  const refused = await server.fetch('/api/v1/jobs', { json: { application: 'Native', job: 'act' } });
  expect([refused.status, await refused.text()]).toEqual([503, expect.stringContaining('ZBT9853E')]);
  expect(await reply('F NIGHT,APPL=STOP=2')).toBe('ZBT9843I STOP REQUESTED FOR JOB act INSTANCE 2 EXECUTION 2');
  await logged('ZBT9836I JOB act INSTANCE 2 EXECUTION 2 STOPPED RC=12');
  expect(await reply('F NIGHT,APPL=STATUS=1')).toBe('ZBT9840I JOB act INSTANCE 1 EXECUTION 1 FAILED');
  expect(await reply('F NIGHT,APPL=STOP=9')).toMatch(/^ZBT9849E COMMAND FAILED: /);
  expect(await reply('F NIGHT,APPL=STOP')).toMatch(/^ZBT9848E "STOP" IS NOT A COMMAND/);
  expect(await reply('F NIGHT,APPL=RESUME')).toBe('ZBT9842I SERVER night TAKES WORK');
  expect(await (await server.fetch('/api/v1/audit')).text()).toContain('console of night');

  await submit('wait');
  await logged('INSTANCE 3 EXECUTION 3 STARTED');
  await enterCommand('P NIGHT', { wait: true });
  const { code, stdout } = await server.ended;
  expect(code).toBe(0);
  expect(stdout).toMatch(/Service SAF is available, emulated.*Service CONSOLE is available.*Service JES/s);
  expect(syslog()).toMatch(/^NIGHT {4}ZBT9830I SERVER night IS READY\n/);
  expect(syslog()).toMatch(/ZBT9837E JOB act INSTANCE 1 EXECUTION 1 FAILED RC=12\nNIGHT {6}.*Told to fail/);
  expect(syslog()).toMatch(/ZBT9831I .*\n.*EXECUTION 3 STOPPED RC=12\n.*ZBT9832I SERVER night HAS STOPPED\n$/);
  await expect(enterCommand('P NIGHT', {})).rejects.toThrow(/NIGHT is not active/);
});

test('a quiesced server leaves a due schedule until it resumes', async () => {
  useSystem();
  await racf('');
  const server = await runServer(adapterPlace({ name: 'night', xml: '' }));
  await reply('F NIGHT,APPL=QUIESCE');
  const json = { name: 'tick', application: 'Native', job: 'act', cron: '* * * * * *' };
  expect((await server.fetch('/api/v1/schedules', { json })).status).toBe(201);
  const look = async () => (await server.fetch('/api/v1/schedules/tick')).json();
  // Only time can show that nothing happens: a due time, and then three rounds of the scheduler.
  await sleep(2500);
  expect((await look()).last).toBeNull();
  await reply('F NIGHT,APPL=RESUME');
  await eventually(look, ({ last }) => last?.instanceId);
  await server.stop();
});

test('under the shipped definitions a caller needs a role, and on the local adapter CBIND too', async () => {
  useSystem(undefined, 'ZBTDISP');
  await racf(`${shippedRacf()}${user('ADA', 'ZBTSUBMT')}${user('BOB', 'ZBTVIEW')}${user('EVE', 'SYS1')}`);
  const server = await runServer(adapterPlace({ xml: SAF + adapterXml() }));
  const statusOf = async (credentials: string) =>
    (await server.fetch('/api/v1/jobs', { user: credentials, json: { application: 'Native', job: 'act' } })).status;
  const tries = ['ada:adapw', 'BOB:BOBPW', 'EVE:EVEPW', 'ADA:BOBPW', 'ADA:', ':ADAPW', 'ZBTDISP:'];
  expect(await Promise.all(tries.map(statusOf))).toEqual([201, 403, 403, 401, 401, 401, 401]);
  expect(await (await server.fetch('/ibm/api/batch/jobinstances/1', { user: 'BOB:BOBPW' })).json()).toMatchObject({
    submitter: 'ADA',
  });
  await racf('ALU ADA REVOKE');
  expect(await statusOf('ADA:ADAPW')).toBe(401);
  await server.printed(/ZBT9816W: SAF refused user ADA, who is revoked/);

  const submit = () => startZosClient(server, 'submit --applicationName=Native --jobXMLName=act --wait').ended;
  await racf(`ALU EVE OMVS(UID(${process.getuid?.()}))\nCONNECT EVE GROUP(ZBTSUBMT)`);
  expect(await submit()).toMatchObject({ code: 255, stderr: expect.stringMatching(/may not|not let|refus/) });
  await racf('REMOVE EVE GROUP(ZBTSUBMT)\nCONNECT EVE GROUP(ZBTLOCAL)');
  expect(await submit()).toMatchObject({ code: 255, stderr: expect.stringContaining('CWWKY0303W') });
  await racf('CONNECT EVE GROUP(ZBTSUBMT)');
  expect(await submit()).toMatchObject({ code: 35, stdout: expect.stringContaining('"submitter":"EVE"') });

  const doctor = await zbatch(server.userFolder, ['doctor', server.name, '--json'], server.env);
  const ours = doctor.json().checks.filter(({ id }: { id: string }) => /^(saf|operator)/.test(id));
  expect(ours.map(({ id, status }: Record<string, string>) => `${id} ${status}`)).toEqual([
    'saf ok',
    'operator-console ok',
    'saf-profiles ok',
  ]);
});

test('a server that SAF would not answer does not start, and tells the operator why', async () => {
  const { syslog } = useSystem(undefined, 'ZBTEXEC');
  await racf(shippedRacf());
  const place = adapterPlace({ xml: SAF });
  expect(await zbatch(place.userFolder, ['server', 'run', place.name], place.env)).toMatchObject({ code: 22 });
  expect(readFileSync(join(place.folder, 'logs/messages.log'), 'utf8')).toMatch(/Service SAF is not available/);
  expect(syslog()).toMatch(/^TEST +ZBT9810E .*BPX\.SERVER/);
});
