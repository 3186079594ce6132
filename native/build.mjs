// Builds the native parts into build/Release, unless they are up to date. Those for MQ need IBM's headers.
// With --optional, as at install, it succeeds whatever cannot be built.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const here = import.meta.dirname;
const release = join(here, 'build/Release');
const { resolve } = createRequire(import.meta.url);

const run = (command, ...args) => execFileSync(command, args, { cwd: here, stdio: 'pipe' });
const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function complain(text) {
  console.error(text);
  if (!process.argv.includes('--optional')) process.exitCode = 1;
}

function areCurrent(products) {
  const folders = readdirSync(here, { withFileTypes: true }).filter(
    (entry) => entry.isDirectory() && entry.name !== 'build',
  );
  const sources = folders.flatMap(({ name }) =>
    readdirSync(join(here, name), { recursive: true }).map((file) => join(name, file)),
  );
  const newest = Math.max(...['CMakeLists.txt', ...sources].map((file) => changedAt(join(here, file))));
  return products.every((name) => changedAt(join(release, name)) > newest);
}

/** IBM's headers are used where they lie, in the ibmmq package or an MQ installation. */
function mqHeaderFolders() {
  const packaged = resolve.paths('ibmmq').map((modules) => ['unix', ''].map((sub) => join(modules, 'ibmmq/src', sub)));
  const installed = [join(process.env.MQ_INSTALLATION_PATH ?? '/opt/mqm', 'inc')];
  return [...packaged, installed].find(([first]) => existsSync(join(first, 'cmqc.h')));
}

function buildWithCmake() {
  const mqHeaders = mqHeaderFolders();
  if (!mqHeaders)
    complain('The parts for IBM MQ are not built without cmqc.h. Get it with: MQIJS_NOREDIST=1 npm install ibmmq');
  const products = [
    'adapter.node',
    'cobol.node',
    'system.node',
    'libzbatch.so',
    'batchManagerZos',
    'datasets.node',
    ...(mqHeaders ? ['libmqm_r.so', 'mqi.node'] : []),
  ];
  if (areCurrent(products)) return;

  mkdirSync(release, { recursive: true });
  // Two processes may build at once, so each has its own folder and moves whole files into place.
  const scratch = mkdtempSync(join(here, 'build/cmake-'));
  try {
    const options = mqHeaders ? [`--CDMQ_INCLUDE=${mqHeaders.join(';')}`] : [];
    run(process.execPath, resolve('cmake-js/bin/cmake-js'), 'compile', '--out', scratch, ...options);
    for (const name of products) renameSync(join(scratch, 'Release', name), join(release, name));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function buildWithGyp() {
  if (!process.env.MQ_HLQ)
    complain('The parts for IBM MQ are not built unless MQ_HLQ is the high-level qualifier of its libraries.');
  // npm puts its own node-gyp on the path of a script.
  run('node-gyp', 'rebuild');
}

try {
  if (process.platform === 'os390') buildWithGyp();
  else buildWithCmake();
} catch (error) {
  complain(`zbatch's native parts were not built, and only the features that need them will refuse: ${error.message}`);
}
