import { join } from 'node:path';
import { expect, test } from 'vitest';
import { containerSources, useLibrary } from '../support/cobol.js';
import { projectRoot } from '../support/folders.js';
import { C_FLAGS, execute } from '../support/local-adapter.js';
import { checkZosPath } from './language-environment.js';

const SANITIZE = ['-g', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
const library = useLibrary('ACT', 'TALLY-UP', 'LEDGER');

test('the addon is clean under the sanitizers', async () => {
  const addon = join(library, 'cobol.node');
  const headers = ['-isystem', join(projectRoot, 'node_modules/node-api-headers/include')];
  await execute('gcc', [
    ...C_FLAGS,
    ...SANITIZE,
    ...headers,
    '-shared',
    '-fPIC',
    '-o',
    addon,
    ...containerSources('addon', 'gnucobol', 'gnucobol_files'),
  ]);
  const LD_PRELOAD = (await execute('gcc', ['-print-file-name=libasan.so'])).stdout.trim();
  const script = join(import.meta.dirname, 'under-sanitizers.mjs');
  const output = await execute(process.execPath, [script, addon, library], {
    env: { LD_PRELOAD, ASAN_OPTIONS: 'detect_leaks=0' },
  });
  expect(output).toEqual({ stdout: 'passed\n', stderr: '' });
});

test('the z/OS path makes 64-bit and 31-bit calls, and is clean under the sanitizers', () =>
  checkZosPath('gcc', SANITIZE));
