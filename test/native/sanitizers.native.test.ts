import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generated } from '../../scripts/native-texts.mjs';
import { FRAME, OUTCOME, PROTOCOL_MARK } from '../../src/zos/local-adapter.js';
import { projectRoot, tempFolder } from '../support/folders.js';
import { C_FLAGS, compileClients, execute, native, sourcesIn, startAdapterServer } from '../support/local-adapter.js';
import { exerciseClients } from './client-suite.js';

const SANITIZE = ['-g', '-fsanitize=address,undefined', '-fno-sanitize-recover=all'];

/** Has a server load this build of the addon in place of its own. */
const SWAP_ADDON = `
  const { dlopen } = process;
  process.dlopen = (module, file, ...rest) =>
    dlopen(module, file.endsWith('/adapter.node') ? (console.log('swapped'), __dirname + '/adapter.node') : file, ...rest);
  delete process.env.LD_PRELOAD;`;

test('the addon, the library and batchManagerZos are clean under the sanitizers', { timeout: 600_000 }, async () => {
  const folder = tempFolder({ 'swap.cjs': SWAP_ADDON });
  const headers = ['-isystem', join(projectRoot, 'node_modules/node-api-headers/include')];
  await execute('gcc', [
    ...C_FLAGS,
    ...SANITIZE,
    ...headers,
    '-shared',
    '-fPIC',
    '-o',
    join(folder, 'adapter.node'),
    ...sourcesIn('adapter'),
  ]);
  const link = await compileClients('gcc', SANITIZE);
  const LD_PRELOAD = (await execute('gcc', ['-print-file-name=libasan.so'])).stdout.trim();
  const env = { LD_PRELOAD, NODE_OPTIONS: `--require ${folder}/swap.cjs`, ASAN_OPTIONS: 'detect_leaks=0' };
  const server = await startAdapterServer({ env });

  await exerciseClients(
    { ...server, env: { ZBATCH_ADAPTER_DIR: server.env.ZBATCH_ADAPTER_DIR } },
    async (name) => [await link(name)],
    200_000,
  );
  const { code, stdout, stderr } = await server.stop();
  expect(stdout).toContain('swapped');
  expect(stderr).not.toMatch(/Sanitizer|runtime error/);
  expect(code).toBe(0);
});

test('the generated headers are current', () => {
  for (const [file, text] of Object.entries(generated))
    expect(readFileSync(join(projectRoot, file), 'utf8'), 'npm run generate').toBe(text);
});

test('the C headers and the TypeScript have the same numbers', () => {
  const protocol = readFileSync(native('adapter/protocol.h'), 'utf8');
  const inC = (name: string) => name.replace(/[A-Z]/g, '_$&').toUpperCase();
  const types = Array.from(protocol.matchAll(/^ {2}FRAME_(\w+)(?: = 1)?,$/gm), ([, name], index) => [name, index + 1]);
  expect(types).toEqual(Object.entries(FRAME).map(([name, type]) => [inC(name), type]));
  expect(protocol).toContain(`PROTOCOL_MARK = 0x${PROTOCOL_MARK.toString(16)}`);
  for (const [name, outcome] of Object.entries(OUTCOME))
    expect(readFileSync(native('client/zbatch.h'), 'utf8')).toContain(`ZBT_${inC(name)} = ${outcome},`);
});
