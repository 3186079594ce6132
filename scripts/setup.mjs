// Takes a fresh clone to a built one. Does nothing that is already done.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeHeaders, root, run, withoutMqClient } from './run.mjs';

const readPackages = (file) => JSON.parse(readFileSync(join(root, file), 'utf8')).packages;

function dependenciesAreCurrent() {
  if (!existsSync(join(root, 'node_modules/.package-lock.json'))) return false;
  const installed = readPackages('node_modules/.package-lock.json');
  return Object.entries(readPackages('package-lock.json')).every(
    ([path, wanted]) => path === '' || wanted.optional || installed[path]?.version === wanted.version,
  );
}

if (!dependenciesAreCurrent()) {
  console.error('Installing dependencies. Compiling SQLite can take two minutes.');
  run('npm', ['ci', '--include=dev'], { env: { ...nodeHeaders(), ...withoutMqClient } });
}
await import('./build.mjs');
