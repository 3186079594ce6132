import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { localAccess } from '../../src/server/local-adapter/cbind.js';
import { checkAccess, groupsOf, verifyPassword } from '../../src/zos/saf.js';
import { systemAddon } from '../../src/zos/system.js';
import { buildNative } from '../support/local-adapter.js';
import { racf, shippedRacf, useSystem } from '../support/zos.js';

beforeAll(buildNative, 600_000);

const ADA = `ADDUSER ADA OMVS(AUTOUID)
  ALTUSER ADA PASSWORD(secret1) PHRASE('It''s a long phrase') NOEXPIRED\n`;
const REFRESH = '\nSETROPTS RACLIST(CBIND) REFRESH';

test('a password is folded, a phrase is not, and neither is stored', async () => {
  const { folder } = useSystem();
  await racf(ADA);
  const tries = ['SECRET1', 'secret1', "It's a long phrase", "it's a long phrase", 'secret2'];
  expect(await Promise.all(tries.map((secret) => verifyPassword('ada', secret)))).toEqual([
    ...['accepted', 'accepted', 'accepted', 'wrong', 'wrong'],
  ]);
  expect(readFileSync(join(folder, 'racf/database.json'), 'utf8')).not.toMatch(/secret1|long phrase/i);

  await racf('SETROPTS PASSWORD(MIXEDCASE)\nALU ADA PASSWORD(Mixed) NOEXPIRED');
  expect([await verifyPassword('ADA', 'Mixed'), await verifyPassword('ADA', 'MIXED')]).toEqual(['accepted', 'wrong']);
});

test('a new password is expired, and revoked, protected and unknown users are refused', async () => {
  useSystem();
  await racf(`${ADA}ALU ADA REVOKE\nAU NEW PASSWORD(FIRST)\nAU TASK NOPASSWORD`);
  const tries = ['ADA SECRET1', 'NEW FIRST', 'TASK ANY', 'NOBODY ANY'].map((pair) => pair.split(' '));
  expect(await Promise.all(tries.map(([user, secret]) => verifyPassword(user, secret)))).toEqual([
    ...['revoked', 'expired', 'wrong', 'wrong'],
  ]);
});

test('an empty user or password never reaches SAF, which would answer for the server', async () => {
  useSystem(undefined, 'SERVER');
  await racf(`${ADA}AU SERVER OMVS(UID(0))
    SETROPTS CLASSACT(SURROGAT)\nRDEF SURROGAT BPX.SRV.ADA UACC(READ)\nRDEF CBIND OPEN UACC(READ)${REFRESH}`);
  for (const secret of ['', ' ', '\0', 'SECRET1\0x', '\u0153ECRET1', 'x'.repeat(101)])
    expect(await verifyPassword('ADA', secret)).toBe('wrong');
  for (const user of ['', ' ', 'ADA\0', 'ADA      X']) {
    expect(await verifyPassword(user, 'SECRET1')).toBe('wrong');
    expect(await checkAccess(user, 'CBIND', 'OPEN')).toBe('denied');
  }
  expect(() => systemAddon().verifyPassword('ADA', '')).toThrow(RangeError);
  expect(() => systemAddon().checkAccess('', 'CBIND', 'OPEN', 0)).toThrow(RangeError);
});

test("a user's entry beats the groups', which beat ID(*), which beats UACC", async () => {
  useSystem();
  await racf(`AG (READERS WRITERS) OMVS(AUTOGID)
    AU (OWN GROUPED OTHER)\nAU LIMITED RESTRICTED
    CONNECT (OWN GROUPED) GROUP(READERS)\nCONNECT (OWN GROUPED) GROUP(WRITERS)
    RDEFINE CBIND (A B) UACC(CONTROL)
    PERMIT A CLASS(CBIND) ID(OWN) ACCESS(NONE)
    PERMIT A CLASS(CBIND) ID(READERS *)
    PE A CL(CBIND) ID(WRITERS) ACC(UPD)${REFRESH}`);
  const levelsOf = (user: string, resource: string) =>
    Promise.all(
      (['READ', 'UPDATE', 'CONTROL', 'ALTER'] as const).map((level) => checkAccess(user, 'CBIND', resource, level)),
    );
  const count = async (user: string, resource: string) =>
    (await levelsOf(user, resource)).filter((answer) => answer === 'granted').length;
  const asked = ['OWN A', 'GROUPED A', 'OTHER A', 'OTHER B', 'LIMITED A', 'LIMITED B', 'NOBODY B'].map((pair) =>
    pair.split(' '),
  );
  expect(await Promise.all(asked.map(([user, resource]) => count(user, resource)))).toEqual([0, 2, 1, 3, 0, 0, 0]);
  expect(await groupsOf('grouped')).toEqual(['READERS', 'WRITERS']);
});

test.each([
  ['A.%', 'A.B', 'A.BC A.. A.'],
  ['*.B', 'A.B', 'A.A.B B'],
  ['A.*.C', 'A.B.C', 'A.C A.B.B.C'],
  ['A.B*.C', 'A.B.C A.BX.C', 'A.B.X.C'],
  ['A.*', 'A.B A.B.C', 'A AB.C'],
  ['AB*', 'AB ABC AB.C.D', 'A.B'],
  ['A.**', 'A A.B.C', 'AB'],
  ['A.**.C', 'A.C A.B.B.C', 'A.BC'],
  ['**.C', 'C A.B.C', 'AC'],
  ['$A+', '$A+', '$AA'],
])('the profile %s covers %s, and not %s', async (profile, covered, others) => {
  useSystem();
  await racf(`RDEFINE CBIND ${profile} UACC(READ)${REFRESH}`);
  for (const resource of covered.split(' ')) expect(await checkAccess('IBMUSER', 'CBIND', resource)).toBe('granted');
  for (const resource of others.split(' ')) expect(await checkAccess('IBMUSER', 'CBIND', resource)).toBe('undecided');
});

test('only the most specific profile counts', async () => {
  useSystem();
  const order = ['A.B.C', 'A.B.%', 'A.B.*', 'A.B.**', 'A.B*', 'A.*.C', 'A.*', '**'];
  await racf(`RDEFINE CBIND (${order.toReversed().join(' ')})${REFRESH}`);
  for (const profile of order) {
    expect(await checkAccess('IBMUSER', 'CBIND', 'A.B.C'), profile).toBe('denied');
    await racf(`RALTER CBIND ${profile} UACC(READ)${REFRESH}`);
    expect(await checkAccess('IBMUSER', 'CBIND', 'A.B.C'), profile).toBe('granted');
    await racf(`RDELETE CBIND ${profile}${REFRESH}`);
  }
});

test('a profile counts only once its class is active, generic and refreshed, and each lack is told', async () => {
  useSystem();
  const ask = (resource: string) => checkAccess('IBMUSER', 'EJBROLE', resource);
  expect(await racf('RDEFINE EJBROLE (a.* a.b) UACC(READ)')).toEqual([
    expect.stringContaining('a.* stands only for itself'),
    expect.stringContaining('CLASSACT(EJBROLE)'),
  ]);
  expect(await ask('a.b')).toBe('undecided');
  await racf('SETROPTS CLASSACT(EJBROLE) RACLIST(EJBROLE)');
  expect([await ask('a.b'), await ask('A.B'), await ask('a.c')]).toEqual(['granted', 'undecided', 'undecided']);
  expect(await racf('RALTER EJBROLE a.b UACC(NONE)')).toEqual([expect.stringContaining('RACLIST(EJBROLE) REFRESH')]);
  expect(await ask('a.b')).toBe('granted');
  await racf('SETROPTS RACLIST(EJBROLE) REFRESH');
  expect(await ask('a.b')).toBe('denied');
});

test('the shipped commands apply cleanly, and let only the dispatcher ask about others', async () => {
  const { folder } = useSystem(undefined, 'ZBTEXEC');
  expect(await racf(shippedRacf())).toEqual([]);
  expect(shippedRacf()).not.toMatch(/^.{73}|^\/|UACC\((?!NONE)|UID\(0\)|\(YES\)/m);
  await expect(checkAccess('IBMUSER', 'CBIND', 'A')).rejects.toThrow(/ZBT9810E.*BPX\.SERVER/);
  vi.stubEnv('_BPX_USERID', 'ZBTDISP');
  expect(await checkAccess('IBMUSER', 'CBIND', 'BBG.WOLA.LIBERTY.BATCH.MANAGER')).toBe('denied');

  await racf('RDEFINE FACILITY BPX.DAEMON\nSETROPTS RACLIST(FACILITY) REFRESH');
  writeFileSync(join(folder, 'racf/uncontrolled'), '');
  await expect(checkAccess('IBMUSER', 'CBIND', 'A')).rejects.toThrow(/ZBT9811E.*extattr/);
  await expect(verifyPassword('IBMUSER', 'A')).rejects.toThrow(/ZBT9811E/);
});

test.each([
  ['continued with +', 'RDEFINE CBIND A UA+\n    CC(READ)'],
  ['continued after a comment', 'RDEFINE CBIND A /* why */ -\nUACC(READ) /* open'],
  ['under a banner', '/* ------\nrdef cbind a uacc (read)'],
  ['with sequence numbers', `${'RDEFINE CBIND A -'.padEnd(72)}00010000\r\n${'UACC(READ)'.padEnd(72)}00020000\r\n\x1a`],
])('a command %s is read', async (_, command) => {
  useSystem();
  await racf(command + REFRESH);
  expect(await checkAccess('IBMUSER', 'CBIND', 'A')).toBe('granted');
});

test.each([
  ['RDEFINE CBIDN A', /commands:2: class CBIDN is not emulated \(perhaps CBIND\)/],
  ['RDEFINE CBIND A UAC(REED)', /UACC must be one of NONE, READ/],
  ['RDEFINE CBIND A.**.B.**', /\*\* only once/],
  ['PERMIT B CLASS(CBIND) ID(IBMUSER)', /CBIND profile B is not defined/],
  ['RDEFINE CBIND A\nUACC(READ)', /commands:3: UACC is not an emulated command/],
  ['ADDUSER ADA OMVS(AUTOUID', /parenthesis is not closed/],
  ['ADDUSER ADA -', /cut short/],
  ['ADDUSER TOOLONGNAME', /1 to 8/],
  ['ADDUSER ADA DFLTGRP(SYS2)', /group SYS2 is not defined/],
  ['ADDUSER ADA PHRASE(hunter2)', /^(?!.*hunter2).*PHRASE needs 9 to 100/],
  ['ADDUSER ADA PASSWORD hunter2', /^(?!.*hunter2).*PASSWORD needs a value/i],
  ['ADDUSER ADA NAME(\u2018A B\u2019)', /word processor/],
  ['//STEP EXEC PGM=IKJEFT01', /this is JCL/],
])('%j is refused, and nothing before it is kept', async (command, why) => {
  useSystem();
  await expect(racf(`ADDUSER EARLIER\n${command}`)).rejects.toThrow(why);
  expect(await racf('ADDUSER EARLIER')).toEqual([]);
});

test("beside a basic registry, CBIND lets a user in with that registry's roles", async () => {
  useSystem();
  await racf(`AU (USER1 USER2)\nRDEF CBIND BBG.WOLA.A.**\nPE BBG.WOLA.A.** CLASS(CBIND) ID(USER1)${REFRESH}`);
  const access = localAccess(
    { name: 'A+B+C', permits: [], serviceTimeoutMs: 1, maxServices: 1 },
    {
      registry: { realm: '', users: [], groups: [] },
      bindings: [{ role: 'batchSubmitter', users: [], groups: [], everyone: true }],
    },
  );
  const admitted = await access.admit({ uid: 5001, user: 'user1', groups: [] });
  expect(admitted?.caller).toEqual({ name: 'USER1', groups: [], roles: ['batchSubmitter'] });
  expect(admitted?.mayHost('ANY')).toBe(false);
  expect(await access.admit({ uid: 5002, user: 'user2', groups: [] })).toBeUndefined();
});

test('no command lets in more users than RACF would', async () => {
  useSystem();
  await racf(
    `${ADA}RDEF CBIND DOOR UACC(READ)\nPE DOOR CL(CBIND) ID(ADA) ACC(NONE)\nPE DOOR CL(CBIND) RESET(WHEN)${REFRESH}`,
  );
  expect(await checkAccess('ADA', 'CBIND', 'DOOR')).toBe('denied');
  await expect(racf('ALU ADA RESUME(12/31/49)')).rejects.toThrow(/a date for REVOKE or RESUME/);
  await expect(racf('CONNECT ADA GROUP(SYS1) REVOKE')).rejects.toThrow(/REVOKE is not one of/);
});
