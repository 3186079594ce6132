// What the C clients must do, however they are compiled.
import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { codePage } from '../../src/records/code-pages.js';
import { tempFolder } from '../support/folders.js';
import { NAME, startProgram, startZosClient } from '../support/local-adapter.js';
import type { TestServer } from '../support/server.js';

/** `command` gives the words that start a program of test/native, or batchManagerZos. */
export async function exerciseClients(
  server: TestServer,
  command: (name: string) => Promise<string[]>,
  fuzzCount: number,
) {
  const fuzzed = await startProgram(server, [...(await command('fuzz')), '20260124', String(fuzzCount)]).ended;
  expect(fuzzed).toMatchObject({ code: 0, stderr: '' });
  expect(Number(fuzzed.stdout)).toBeGreaterThan(fuzzCount / 20);

  const suite = await startProgram(server, await command('library-suite')).ended;
  expect(suite).toMatchObject({ code: 0, stderr: '', stdout: `served ${userInfo().username}` });

  const program = await command('batchManagerZos');
  const control = codePage(1047).encode(`--batchManager=${NAME}\u0085--wait\u0085--jobParametersFile=given\u0085`);
  const cwd = tempFolder({ control, given: 'exit=4 Zoë' });
  const words =
    'submit --controlPropertiesFile=control --applicationName=Native --jobXMLName=act --restartTokenFile=token';
  const submitted = await startProgram(server, [...program, ...words.split(' ')], { cwd }).ended;
  expect(submitted).toMatchObject({ code: 35, stderr: '', stdout: expect.stringContaining('Exit status: 4 Zoë') });
  expect(readFileSync(join(cwd, 'token'), 'utf8')).toBe('');

  const logged = await startZosClient(server, 'getJobLog --jobInstanceId=2 --outputFile=log', { cwd }, program).ended;
  expect(logged).toMatchObject({ code: 0, stderr: '' });
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toContain('printed by the job');
}
