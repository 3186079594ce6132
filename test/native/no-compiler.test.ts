import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { startZbatch } from '../support/cli.js';
import { projectRoot, tempFolder } from '../support/folders.js';
import { adapterPlace, execute } from '../support/local-adapter.js';

test('with no compiler the install succeeds, and a server runs without its local adapter and says why', async () => {
  const copy = tempFolder();
  const isSource = (path: string) => path !== join(projectRoot, 'native/build');
  for (const part of ['package.json', 'dist', 'native'])
    cpSync(join(projectRoot, part), join(copy, part), { recursive: true, filter: isSource });
  symlinkSync(join(projectRoot, 'node_modules'), join(copy, 'node_modules'));

  const { stderr } = await execute(process.execPath, ['native/build.mjs', '--optional'], {
    cwd: copy,
    env: { PATH: copy },
  });
  expect(stderr).toContain('native parts were not built');
  const { localAdapterBuild } = await import(pathToFileURL(join(copy, 'dist/zos/local-adapter.js')).href);
  expect(localAdapterBuild()).toMatchObject({
    isBuilt: false,
    remedy: { text: expect.stringContaining('npm rebuild zbatch') },
  });

  const { name, userFolder, env } = adapterPlace({ applications: {} });
  const server = startZbatch(userFolder, ['server', 'run', name], env, join(copy, 'dist/cli/zbatch.js'));
  await server.printed(/ZBT9502E.*ZBT9503E/);
  await server.printed(/CWWKF0011I/);
});
