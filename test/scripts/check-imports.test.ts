import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, tempFolder } from '../support/folders.js';

function check(files: Record<string, string>) {
  const script = join(projectRoot, 'scripts/check-imports.mjs');
  const { status, stdout } = spawnSync(process.execPath, [script, tempFolder(files)], { encoding: 'utf8' });
  return { status, lines: stdout.trim().split('\n').sort() };
}

test('imports that point up, sideways or to a package pass', () => {
  const source = "import '../../job/a.js'; import '../b.js'; import 'node:fs'; // import '../../cli/c.js'";
  expect(check({ 'engine/chunk/a.ts': source }).status).toBe(0);
});

test('every kind of import that points down is named, and so is an unknown layer', () => {
  expect(
    check({
      'engine/dynamic.ts': "await import('../server/a.js');",
      'engine/index.ts': "import '../index.js';",
      'job/export.ts': "export * from '../engine/a.js';",
      'job/type.ts': "import type { A } from '../database/a.js';",
      'utils/a.ts': '',
    }),
  ).toEqual({
    status: 1,
    lines: [
      'engine/dynamic.ts: engine may not import ../server/a.js',
      'engine/index.ts: engine may not import ../index.js',
      'job/export.ts: job may not import ../engine/a.js',
      'job/type.ts: job may not import ../database/a.js',
      'utils/a.ts: utils is not a known layer',
    ],
  });
});

test('a package that an install does not bring is named, except in the console, which is built with its own', () => {
  expect(
    check({
      'server/a.ts': "import '@koa/router'; import 'pg/lib/a.js'; import 'ibm_db'; await import('fast-check');",
      'web/page.tsx': "import 'preact/hooks';",
    }),
  ).toEqual({ status: 1, lines: ['server/a.ts: fast-check is not among the dependencies'] });
});

test('the console may import only types, and nothing may import it', () => {
  expect(
    check({
      'web/page.tsx': "import type { A } from '../job/a.js'; import { b } from '../job/b.js'; import './c.js';",
      'web/types.ts': "export type {\n  A,\n} from '../server/a.js';",
      'testing/a.ts': "import '../web/page.js';",
    }).lines,
  ).toEqual([
    'testing/a.ts: testing may not import ../web/page.js',
    'web/page.tsx: web may import only types from ../job/b.js',
  ]);
});
