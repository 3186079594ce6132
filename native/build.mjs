// Builds the MQI addon and the stand-in MQ library into build/Release, unless they are up to date.
// With --optional, as at install, it succeeds even when they cannot be built.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const here = import.meta.dirname;
const release = join(here, 'build/Release');
const products = ['libmqm_r.so', 'mqi.node'];
const { resolve } = createRequire(import.meta.url);

const run = (command, ...args) => execFileSync(command, args, { cwd: here, stdio: 'pipe' });
const changedAt = (file) => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function isCurrent() {
  const inFolder = (folder) => readdirSync(join(here, folder)).map((name) => join(here, folder, name));
  const sources = [join(here, 'CMakeLists.txt'), ...inFolder('mqi'), ...inFolder('emulation/mq')];
  return products.every((name) => changedAt(join(release, name)) > Math.max(...sources.map(changedAt)));
}

/** IBM's headers are used where they lie, in the ibmmq package or an MQ installation. */
function headerFolders() {
  const packaged = resolve.paths('ibmmq').map((modules) => ['unix', ''].map((sub) => join(modules, 'ibmmq/src', sub)));
  const installed = [join(process.env.MQ_INSTALLATION_PATH ?? '/opt/mqm', 'inc')];
  const found = [...packaged, installed].find(([first]) => existsSync(join(first, 'cmqc.h')));
  if (!found) throw new Error('cmqc.h was not found. Get it with: MQIJS_NOREDIST=1 npm install ibmmq');
  return found;
}

function buildWithCmake() {
  const include = `--CDMQ_INCLUDE=${headerFolders().join(';')}`;
  mkdirSync(release, { recursive: true });
  // Two processes may build at once, so each has its own folder and moves whole files into place.
  const scratch = mkdtempSync(join(here, 'build/cmake-'));
  try {
    run(process.execPath, resolve('cmake-js/bin/cmake-js'), 'compile', '--out', scratch, include);
    for (const name of products) renameSync(join(scratch, 'Release', name), join(release, name));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function buildWithGyp() {
  if (!process.env.MQ_HLQ) throw new Error('MQ_HLQ does not name the high-level qualifier of the MQ libraries.');
  // npm puts its own node-gyp on the path of a script.
  run('node-gyp', 'rebuild');
}

try {
  if (process.platform === 'os390') buildWithGyp();
  else if (!isCurrent()) buildWithCmake();
} catch (error) {
  console.error(`The MQ addon and stand-in library were not built: ${error.message}`);
  if (!process.argv.includes('--optional')) process.exitCode = 1;
}
