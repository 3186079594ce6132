// The RACF commands of IBM's sample configuration, as printed.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkAccess, verifyPassword } from '../src/zos/saf.js';
import { zbatch } from '../test/support/cli.js';
import { tempFolder } from '../test/support/folders.js';
import { buildNative } from '../test/support/local-adapter.js';
import { racf, useSystem } from '../test/support/zos.js';
import { corpusPath } from './corpus.js';

test('they apply unchanged, and grant what they say', { timeout: 600_000 }, async () => {
  await buildNative();
  useSystem();
  const text = readFileSync(corpusPath('../reference/ibm/liberty-sample-configuration.txt'), 'utf8');
  const blocks = Array.from(text.matchAll(/^```\n((?:ADDGROUP|RDEFINE).*?)^```/gms), ([, block]) => block);
  expect(blocks).toHaveLength(2);

  const applied = await zbatch(tempFolder({ 'sample.racf': blocks.join('') }), ['racf', 'apply', 'sample.racf']);
  expect(applied).toMatchObject({ code: 0, stdout: expect.stringContaining('Applied 40 RACF commands') });
  // The sample takes this user for granted.
  expect(applied.stderr).toMatch(/^ZBT9821W: sample\.racf:\d+: USER1 is not defined[^\n]*\n$/);

  await racf('ADDUSER (USER1 USER2)');
  const adapter = 'BBG.WOLA.LIBERTY.BATCH.MANAGER';
  expect(await checkAccess('USER1', 'CBIND', adapter)).toBe('granted');
  expect(await checkAccess('USER2', 'CBIND', adapter)).toBe('denied');
  expect(await checkAccess('JSRSERV', 'SERVER', 'BBG.AUTHMOD.BBGZSAFM.WOLA')).toBe('granted');
  expect(await checkAccess('JSRANGL', 'SERVER', 'BBG.ANGEL')).toBe('denied');
  expect(await checkAccess('JSRSERV', 'STARTED', 'JSREXEC1.JSREXEC1')).toBe('denied');
  expect(await verifyPassword('JSRSERV', 'JSRSERV')).toBe('accepted');
  expect(await verifyPassword('JSRANGL', 'JSRANGL')).toBe('wrong');
});
