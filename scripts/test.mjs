import './setup.mjs';
import { run } from './run.mjs';
import { installSystemPackages } from './system-packages.mjs';

const skipped = installSystemPackages();
const reportSkipped = () => {
  for (const { name, files, packages } of skipped) {
    console.error(`Skipped the ${name} suite (${files}). To run it: sudo apt-get install ${packages.join(' ')}`);
  }
};
process.on('exit', reportSkipped);
if (skipped.length > 0 && process.env.CI) {
  console.error('In CI a skipped suite is a failure.');
  process.exit(1);
}

// At install there may have been no compiler yet, and the sources may have changed since.
run(process.execPath, ['native/build.mjs', '--optional']);
// This downloads, and may need the certificates that the tests go without.
if (!skipped.some(({ name }) => name === 'Db2')) run(process.execPath, ['scripts/build-db2-emulation.mjs']);

const exclusions = skipped.flatMap(({ files }) => ['--exclude', files]);
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...exclusions, ...process.argv.slice(2)], {
  // The tests reach only their own servers. With this set, each of their processes would first read every certificate.
  env: { NODE_EXTRA_CA_CERTS: undefined },
  output: process.stdout,
});
