// Usage: npm run bundle -- [--with ibm_db] [--out FILE]
// Makes one archive of zbatch and all that it needs, for a machine that reaches no registry. It holds no binary.
import { cpSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { root, run } from './run.mjs';

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const own = manifestOf(root);
const { values: options } = parseArgs({
  options: {
    with: { type: 'string', multiple: true, default: [] },
    out: { type: 'string', default: `zbatch-${own.version}.tar` },
  },
});

/** As Node would find it, from `folder`. */
function locate(name, folder) {
  const candidate = join(folder, 'node_modules', name);
  if (existsSync(candidate)) return candidate;
  if (relative(root, folder) === '')
    throw new Error(`${name} is not installed. Run: npm install --no-save --ignore-scripts ${name}`);
  return locate(name, dirname(folder));
}

/** Optional packages, SQLite among them, are left out. */
function packagesNeeded() {
  const found = new Set([...Object.keys(own.dependencies), ...options.with].map((name) => locate(name, root)));
  for (const folder of found) {
    const { dependencies, optionalDependencies = {} } = manifestOf(folder);
    for (const name of Object.keys(dependencies ?? {}))
      if (!(name in optionalDependencies)) found.add(locate(name, folder));
  }
  return found;
}

const stage = mkdtempSync(join(tmpdir(), 'zbatch-bundle-'));
process.on('exit', () => rmSync(stage, { recursive: true, force: true }));

const isBuiltHere = (path) =>
  /\.(node|tsbuildinfo|compiled)$|\/(native\/build|ibm_db\/build|installer\/clidriver)$/.test(path);
const ownFiles = ['package.json', 'README.md', ...own.files.filter((name) => !name.startsWith('!'))];
for (const path of [...ownFiles.map((name) => join(root, name)), ...packagesNeeded()]) {
  cpSync(realpathSync(path), join(stage, 'zbatch', relative(root, path)), {
    recursive: true,
    filter: (source) => basename(source) !== 'node_modules' && !isBuiltHere(source),
  });
}
run('tar', ['--format=pax', '--owner=0', '--group=0', '-cf', resolve(options.out), '-C', stage, 'zbatch']);
console.log(resolve(options.out));
