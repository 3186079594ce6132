import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/folders.js';

test('a machine that lacks some packages runs every other test file once, and none of theirs', () => {
  const skipping = ['--exclude', '**/*.postgres.*test.ts', '--exclude', '**/*.native.*test.ts'];
  const command = ['node_modules/vitest/vitest.mjs', 'list', '--filesOnly', ...skipping, '--json'];

  const listed = JSON.parse(execFileSync(process.execPath, command, { cwd: projectRoot, encoding: 'utf8' }));

  const folder = join(projectRoot, 'test');
  const others = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
    (file) => file.endsWith('.test.ts') && !/\.(postgres|native)\./.test(file),
  );
  expect(listed.map(({ file }) => relative(folder, file)).sort()).toEqual(others.sort());
});
