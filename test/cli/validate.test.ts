import { spawnSync } from 'node:child_process';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, tempFolder } from '../support/folders.js';
import { jobXml, stepXml } from '../support/job-xml.js';

const FILES = {
  'good.xml': jobXml(stepXml('a')),
  'loop.xml': jobXml(stepXml('a', '', '<next on="AGAIN" to="a"/>')),
  'bad.xml': jobXml(stepXml('a', 'nxt="reprot"'), stepXml('report')),
};

function validate(folder: string, ...args: string[]) {
  const command = [join(projectRoot, 'dist/cli/zbatch.js'), 'validate', ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: folder, encoding: 'utf8' });
  return { status, stdout, stderr, lines: stdout.trimEnd().split('\n') };
}

test('warnings are shown, but leave the exit code at 0', () => {
  expect(validate(tempFolder(FILES), 'good.xml', 'loop.xml')).toMatchObject({
    status: 0,
    lines: ['good.xml: valid', expect.stringMatching(/^loop.xml:2:37: ZBT2214W/), 'loop.xml: valid, 1 warning'],
  });
});

test('every file is checked, whatever is wrong with those before it, and an error exits 2', () => {
  const folder = tempFolder({ ...FILES, 'huge.xml': '' });
  truncateSync(join(folder, 'huge.xml'), 3 * 2 ** 30);
  const { status, stdout } = validate(folder, 'missing.xml', '.', 'huge.xml', 'bad.xml', 'good.xml');
  expect(status).toBe(2);
  expect(stdout).toMatch(/no file missing.xml.*is a folder.*ZBT2001E.*bad.xml: 2 errors\ngood.xml: valid\n$/s);
});

test("a Java application's archive is told from a job file in a wrong encoding", () => {
  expect(validate(tempFolder({ 'old.war': 'PK\x03\x04' }), 'old.war').stdout).toMatch(/ZBT8012E.*META-INF\/batch-jobs/);
});

test('--json prints one document', () => {
  const { status, stdout } = validate(tempFolder(FILES), '--json', 'good.xml', 'bad.xml');
  expect(status).toBe(2);
  expect(JSON.parse(stdout)).toEqual({
    valid: false,
    files: [
      { file: 'good.xml', valid: true, diagnostics: [] },
      {
        file: 'bad.xml',
        valid: false,
        diagnostics: [
          { severity: 'error', id: 'ZBT2208E', line: 2, column: 1, message: expect.stringContaining('"report"') },
          { severity: 'error', id: 'ZBT2012E', line: 2, column: 14, message: expect.stringContaining('"next"') },
        ],
      },
    ],
  });
});

test('refs are checked only with --app, which knows the built-ins and keeps its own output out of the JSON', () => {
  const folder = tempFolder({
    'index.ts': `console.log('loading'); export default { artifacts: { work: () => ({ process() {} }) } };`,
    'jobs/good.xml': jobXml(stepXml('a', 'next="b"'), stepXml('b').replace('work', 'sqlBatchlet')),
    'jobs/bad.xml': jobXml(stepXml('a', 'limit="1"').replace('work', 'wrok')),
    'jobs/typo.xml': jobXml(stepXml('a').replace('work', 'wrok')),
  });
  expect(validate(folder, 'jobs/typo.xml').status).toBe(0);
  const { status, stdout } = validate(folder, '--json', '--app', '.', 'jobs/good.xml', 'jobs/bad.xml');
  expect(status).toBe(2);
  expect(JSON.parse(stdout).files).toMatchObject([
    { diagnostics: [] },
    { diagnostics: [{ id: 'ZBT2012E' }, { id: 'ZBT2220E', message: expect.stringContaining('Did you mean "work"?') }] },
  ]);
});

test('a job in TypeScript is loaded and checked', () => {
  const module = (steps: string) => `import { job, step } from 'zbatch'; export default job('j').steps(${steps});`;
  const folder = tempFolder({
    'good.ts': module("step('a').batchlet(() => ({ process() {} }))"),
    'bad.ts': module("step('a').batchlet('gone').next('nowhere')"),
    'broken.ts': module("step('a')"),
  });
  const { status, stdout } = validate(folder, '--app', '.', 'good.ts', 'bad.ts', 'broken.ts');
  expect(status).toBe(2);
  expect(stdout).toMatch(
    /^good.ts: valid\nZBT2208E.*\nZBT2220E.*\nbad.ts: 2 errors\n[\s\S]*ZBT2306E[\s\S]*broken.ts: 1 error\n$/,
  );
});
