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

const exclusions = skipped.flatMap(({ files }) => ['--exclude', files]);
run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...exclusions, ...process.argv.slice(2)], {
  output: process.stdout,
});
