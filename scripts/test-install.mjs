// Installs zbatch outside the checkout, as a user would, and runs a new application with it.
import { deepEqual, equal, match } from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { nodeHeaders, root, run, withoutMqClient } from './run.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'zbatch-install-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const env = {
  ...nodeHeaders(),
  ...withoutMqClient,
  // SQLite is compiled three times, and its speed is not under test.
  CFLAGS: '-O0',
  CXXFLAGS: '-O0',
  ZBATCH_HOME: '',
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  // `npm run --silent` would pass its silence on, and hide why an install failed.
  npm_config_loglevel: 'warn',
};
const outputOf = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env: { ...process.env, ...env }, encoding: 'utf8', stdio: ['ignore', 'pipe', 2] });

function tarball() {
  const packed = outputOf(root, 'npm', 'pack', '--silent', '--pack-destination', scratch);
  return join(scratch, packed.trim().split('\n').at(-1));
}

/** A repository of the files as they are now, committed or not. */
function gitUrl() {
  const clone = join(scratch, 'source');
  const files = outputOf(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter((name) => name && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(clone, file));
  }
  const git = (...args) => outputOf(clone, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args);
  git('init', '--quiet');
  git('add', '--all');
  git('commit', '--quiet', '--no-gpg-sign', '--message', 'Install test');
  return `git+${pathToFileURL(clone)}`;
}

const ADDONS = ['adapter-addon', 'batchManagerZos', 'cobol-addon', 'datasets-addon', 'system-addon'];

/** Gives the folder, and what the installed `zbatch doctor` finds there, by id. */
function install(name, source, changes = {}) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
  run('npm', ['install', source], { cwd: folder, env: { ...env, ...changes } });
  const { stdout } = spawnSync(join(folder, 'node_modules/.bin/zbatch'), ['doctor', '--json'], {
    cwd: folder,
    env: { ...process.env, ...env, ...changes },
    stdio: ['ignore', 'pipe', 2],
  });
  return { folder, findings: Object.fromEntries(JSON.parse(stdout).checks.map((check) => [check.id, check])) };
}

/** On a PATH that has only what npm itself needs. */
function installWithNoCompiler(source) {
  console.error('Installing with no compiler.');
  const PATH = join(scratch, 'bin');
  mkdirSync(PATH);
  for (const tool of ['node', 'npm', 'sh'])
    symlinkSync(outputOf(root, 'sh', '-c', 'command -v "$0"', tool).trim(), join(PATH, tool));
  const { findings } = install('no-compiler', source, { PATH, CC: '', CXX: '', npm_config_build_from_source: 'true' });
  for (const id of ['c-compiler', 'cmake', 'sqlite', ...ADDONS]) {
    equal(findings[id].status, 'missing', id);
    match(findings[id].fix.text, /install .*(compiler|g\+\+)/);
  }
  equal(findings.pg.status, 'ok');
}

/** Gives the folder of the application that the installed command made. */
function installAndRun(name, source) {
  console.error(`Installing from ${name}. Compiling SQLite can take a minute.`);
  const { folder, findings } = install(name, source);
  const hasCobol = spawnSync('cobc', ['--version']).status === 0;
  for (const id of ['sqlite', ...ADDONS, ...(hasCobol ? ['cobol-compiler'] : [])])
    equal(findings[id].status, 'ok', `${id}: ${findings[id].detail}`);
  // Their install scripts download from IBM, so each comes only to those who ask for it.
  deepEqual(
    ['ibm_db', 'ibmmq'].filter((driver) => existsSync(join(folder, 'node_modules', driver))),
    [],
  );

  match(outputOf(folder, join(folder, 'node_modules/.bin/batchManagerZos'), 'help'), /^Usage: batchManagerZos/);

  const zbatch = (cwd, ...args) =>
    JSON.parse(outputOf(cwd, join(folder, 'node_modules/.bin/zbatch'), ...args, '--json'));
  const application = zbatch(folder, 'init', 'payroll').folder;
  equal(zbatch(application, 'run', 'jobs/add-bonus.xml').batchStatus, 'COMPLETED');
  match(readFileSync(join(application, 'out/accounts.csv'), 'utf8'), /^id,name,balance\r?\n./);

  const jobs = 'node_modules/zbatch/examples/card-posting/jobs';
  zbatch(folder, 'run', `${jobs}/generate.ts`, '-p', 'transactions=500');
  equal(zbatch(folder, 'run', `${jobs}/post-daily.xml`).exitStatus, '4');
  return application;
}

/** A server loads libraries that no other command does. */
function serve(application) {
  console.error('Running it on a server.');
  env.WLP_USER_DIR = join(scratch, 'wlp');
  const server = join(env.WLP_USER_DIR, 'servers/defaultServer');
  const zbatch = (...args) => outputOf(application, join(application, '../node_modules/.bin/zbatch'), ...args);
  zbatch('server', 'create');
  writeFileSync(
    join(server, 'server.xml'),
    '<server><httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpPort="-1" httpsPort="0"/></server>',
  );
  zbatch('package', '--output', join(server, 'dropins'));
  zbatch('server', 'start');
  try {
    match(readFileSync(join(server, 'logs/messages.log'), 'utf8'), /CWWKZ0001I.*payroll/);
  } finally {
    zbatch('server', 'stop');
  }
}

const packed = tarball();
installWithNoCompiler(packed);
const application = installAndRun('tarball', packed);
serve(application);
run('npm', ['install', '--include=dev'], { cwd: application, env });
run('npm', ['test'], { cwd: application, env });
run('npm', ['run', 'typecheck'], { cwd: application, env });
installAndRun('git', gitUrl());
console.log('Installed from a tarball and from git, zbatch built its addons, made an application and ran it.');
console.log('With no compiler it installed, and said what is missing.');
