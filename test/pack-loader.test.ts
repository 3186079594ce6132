// Compiled code only saves time: whatever state it is in, a command does what its source says.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from './support/cli.js';
import { projectRoot, tempFolder } from './support/folders.js';

/** Notes each script that a process runs, and what became of its compiled code. */
const WITNESS = `
  const vm = require('node:vm');
  if (process.env.OTHER_NODE) process.execPath = __dirname + '/other-node';
  vm.Script = class extends vm.Script {
    constructor(source, options) {
      super(source, options);
      const fate = !options.cachedData ? 'unused' : this.cachedDataRejected ? 'rejected' : 'accepted';
      const name = require('node:path').basename(options.filename, '.script.js');
      require('node:fs').appendFileSync(__dirname + '/seen', name + ' ' + fate + '\\n');
    }
  };
  require('node:module').syncBuiltinESMExports();`;

const JOB = `<job id="copy" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
  <step id="s">
    <chunk>
      <reader ref="csvReader"><properties><property name="path" value="in.csv"/></properties></reader>
      <writer ref="csvWriter"><properties><property name="path" value="out.csv"/></properties></writer>
    </chunk>
  </step>
</job>`;
const INPUT = 'n\n1\n2\n';

function witnessed() {
  const folder = tempFolder({ 'witness.cjs': WITNESS, 'copy.xml': JOB, 'in.csv': INPUT, seen: '' });
  const seen = () => readFileSync(join(folder, 'seen'), 'utf8').match(/.+/g) ?? [];
  return { folder, seen, env: { NODE_OPTIONS: `--require "${join(folder, 'witness.cjs')}"` } };
}

function installedCopy() {
  const { folder, seen, env } = witnessed();
  const root = join(folder, 'zbatch');
  const filter = (file: string) => !file.endsWith('.d.ts');
  for (const name of ['dist', 'package.json', 'scripts/compile-packs.mjs'])
    cpSync(join(projectRoot, name), join(root, name), { recursive: true, filter });
  symlinkSync(join(projectRoot, 'node_modules'), join(root, 'node_modules'));
  writeFileSync(join(folder, 'other-node'), `#!/bin/sh\nexec '${process.execPath}' "$@"`, { mode: 0o755 });
  const packs = join(root, 'dist/packs');
  return {
    filesEndingIn: (end: string) => readdirSync(packs).flatMap((name) => (name.endsWith(end) ? join(packs, name) : [])),
    compile: () => execFileSync(process.execPath, [join(root, 'scripts/compile-packs.mjs')]),
    async runJob(more = {}) {
      for (const name of ['seen', 'out.csv']) rmSync(join(folder, name), { force: true });
      const run = await zbatch(folder, ['run', 'copy.xml'], { ...env, ...more }, join(root, 'dist/cli/zbatch.js'));
      expect([run.code, readFileSync(join(folder, 'out.csv'), 'utf8')]).toEqual([0, INPUT]);
      expect(seen().map((line) => line.split(' ')[0])).toEqual(expect.arrayContaining(['command', 'servant']));
      return { output: run.stdout + run.stderr, fates: [...new Set(seen().map((line) => line.split(' ')[1]))] };
    },
  };
}

test('compiled code is used unless it is damaged, cut short, missing, moved, or from another Node.js', async () => {
  const { filesEndingIn, compile, runJob } = installedCopy();
  expect((await runJob()).fates).toEqual(['unused']);
  compile();
  expect((await runJob()).fates).toEqual(['accepted']);
  expect((await runJob({ OTHER_NODE: 'yes' })).fates).toEqual(['unused']);

  const harms = [
    (file: string) => writeFileSync(file, readFileSync(file).fill(0xff, 5000, 5100)),
    (file: string) => truncateSync(file, 4000),
    (file: string) => truncateSync(file, 2),
    (file: string) => rmSync(file),
  ];
  for (const [index, file] of filesEndingIn('.compiled').entries()) harms[index % harms.length](file);
  expect((await runJob()).fates).toEqual(['unused']);
});

test('a script that has changed is run as it is now, although its length is the same', async () => {
  const { filesEndingIn, compile, runJob } = installedCopy();
  compile();
  for (const file of filesEndingIn('.script.js'))
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('ZBT', 'ZBX'));
  expect((await runJob()).output).toContain('ZBX');
});

test.each([
  ['cli/commands/server-run', true],
  ['cli/batch-manager/main', false],
  ['cli/lrcmd/main', false],
  ['cli/wsgrid/main', false],
  ['messaging/mq/link-process', false],
])("%s loads the server's own pack: %s", (program, loadsIt) => {
  const { folder, seen, env } = witnessed();
  const { stderr } = spawnSync(process.execPath, [join(projectRoot, 'dist', `${program}.js`)], {
    cwd: folder,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
  expect(stderr).not.toContain('ERR_MODULE_NOT_FOUND');
  expect(seen().some((line) => line.startsWith('server '))).toBe(loadsIt);
});
