import { execFile } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';

const IMPORT_MODULE = new URL('../../dist/servant/import-module.js', import.meta.url);

/** Imports the files in turn in a new process, and gives each one's default export or error. */
async function imported(files: Record<string, string>): Promise<string[]> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "zbatch it's ")));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const script = `import('${IMPORT_MODULE}').then(async ({ importModule }) => {
    const results = [];
    for (const file of process.argv.slice(1))
      results.push(await importModule(file).then((loaded) => String(loaded.default), (error) => error.stack));
    console.log(JSON.stringify(results));
  })`;
  const paths = Object.keys(files).map((name) => join(folder, name));
  return JSON.parse((await promisify(execFile)(process.execPath, ['-e', script, ...paths])).stdout);
}

test.each([
  ['index.ts', './index.js'],
  ['index.mjs', './index.mjs'],
])(
  '%s needs no hooks, keeps its name, lines and text, and runs once when another imports it',
  async (name, specifier) => {
    const [index, job] = await imported({
      [name]: `// A comment\nimport {\n  Decimal } from 'zbatch';\nexport const runs = globalThis.runs = (globalThis.runs ?? 0) + 1;
      export default new Error(Decimal.from('1.50').toString() + " 'zbatch'").stack;`,
      'job.ts': `import { runs } from '${specifier}'; export default runs as number;`,
    });
    expect(index).toMatch(/^Error: 1\.50 'zbatch'\n\s+at file:.*\/index\.(ts|mjs):5:/);
    expect(job).toBe('1');
  },
);

test.each([
  ['export default import.meta.url;', /^file:.*\/index\.ts$/],
  ["export default (await import('zbatch/records')).Decimal.ZERO;", /^0$/],
  ["import { missing } from 'zbatch'; export default missing;", /module 'zbatch' does not provide .*'missing'/],
  ["export default 1;\nthrow new Error('early');", /early\n\s+at file:.*\/index\.ts:2:/],
])('%s behaves as in a file', async (text, expected) => {
  expect((await imported({ 'index.ts': text }))[0]).toMatch(expected);
});
