// Builds the real ibm_db package against native/emulation/db2, once, and prints the NODE_PATH that finds it.
// It is no development dependency, because its install script downloads IBM's driver.
import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { join } from 'node:path';
import { nodeHeaders, root, run } from './run.mjs';

const PACKAGE = 'ibm_db@4.0.1';
const sources = join(root, 'native/emulation/db2');
const cache = join(realpathSync(join(root, 'node_modules')), '.cache');

// The driver finds the library by its absolute path.
const hash = createHash('sha256').update(PACKAGE).update(cache);
for (const file of ['sqlcli1.h', 'libdb2.cpp']) hash.update(readFileSync(join(sources, file)));
const target = join(cache, `db2-emulation-${hash.digest('hex').slice(0, 12)}`);

function build(folder) {
  for (const name of ['include', 'lib']) mkdirSync(join(folder, name));
  copyFileSync(join(sources, 'sqlcli1.h'), join(folder, 'include/sqlcli1.h'));
  const library = [
    '-shared',
    '-fPIC',
    `-Wl,-soname,${join(target, 'lib/libdb2.so')}`,
    '-o',
    join(folder, 'lib/libdb2.so'),
  ];
  run('c++', ['-std=c++17', '-O1', ...library, join(sources, 'libdb2.cpp'), '-lodbc']);
  run('npm', ['install', '--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund', PACKAGE]);
  run(
    'npm',
    ['explore', '--prefix', folder, 'ibm_db', '--', 'node-gyp', 'rebuild', '--silent', '--IS_DOWNLOADED=false'],
    {
      env: { ...nodeHeaders(), IBM_DB_HOME: folder, CXXFLAGS: '-O0 -g0 -w' },
    },
  );
}

if (!existsSync(target)) {
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(`${target}-`);
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  build(folder);
  // Another build may have finished first.
  if (!existsSync(target)) renameSync(folder, target);
}
console.log(join(target, 'node_modules'));
