import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cardPosting, useCleanRun } from '../support/card-posting.js';
import { zbatch } from '../support/cli.js';
import { compile, useLibrary } from '../support/cobol.js';
import { tempFolder } from '../support/folders.js';

const day = useCleanRun(3000, 100);
const library = useLibrary();
const source = join(cardPosting, 'cobol/POSTRULE.cbl');
const copybooks = join(cardPosting, 'copybooks');

test('the rule in COBOL gives the same results, also across kills and restarts', async () => {
  await compile(library, source, '-I', copybooks);
  const cwd = tempFolder();
  const run = (args: string[], ZBATCH_FAULT = '') => zbatch(cwd, args, { COB_LIBRARY_PATH: library, ZBATCH_FAULT });
  const restart = ['restart', '1', '--json'];
  expect((await zbatch(cwd, day.args({ rule: 'cobol' }))).stderr).toMatch(/ZBT9612E.*POSTRULE/);
  expect((await run(restart, 'before-commit:7:servant')).stderr).toContain('SIGKILL');
  expect((await run(restart, 'after-commit:9:both')).signal).toBe('SIGKILL');
  day.expectCleanResult(cwd, await run(restart));
});

test('its stub is what the command writes', async () => {
  const { stdout } = await zbatch(tempFolder(), ['cobol', 'stub', source, '--copy-path', copybooks]);
  expect(stdout).toBe(readFileSync(join(cardPosting, 'cobol/postrule.ts'), 'utf8'));
});
