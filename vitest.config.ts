import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { defineConfig, type Plugin, type TestUserConfig } from 'vitest/config';
import { memoryFolder } from './test/support/memory-folder.js';

const [SOURCE, BUILT] = ['src', 'dist'].map((folder) => join(import.meta.dirname, folder, '/'));

process.env.TMPDIR ??= memoryFolder() ?? tmpdir();

/** These replace modules or Node's own functions, which vitest can do only in source that it loads itself. */
const MOCKING = [
  'test/server/failed-start.test.ts',
  'test/engine/skip-and-retry.test.ts',
  'test/streams/files/output.test.ts',
];

/** Addons, emulations and browsers keep state in the process that loads them. */
const ALONE = ['test/**/*.{native,cobol,db2,mq,chromium}.?(*.)test.ts'];

/** The suites to skip. Vitest does not pass its `--exclude` on to projects. */
const { values } = parseArgs({ options: { exclude: { type: 'string', multiple: true } }, strict: false });
const SKIPPED = values.exclude?.map(String) ?? [];

/** Tests name the source and get the build, which is what ships, and which loads several times faster. */
const fromBuild: Plugin = {
  name: 'from-build',
  enforce: 'pre',
  resolveId(id, importer) {
    const file = importer && id.startsWith('.') ? resolve(importer, '..', id) : id;
    const isBuilt = file.startsWith(SOURCE) && !file.startsWith(join(SOURCE, 'web'));
    return isBuilt ? file.replace(SOURCE, BUILT).replace(/\.ts$/, '.js') : undefined;
  },
};

const onBuild = (test: TestUserConfig) => ({
  extends: true as const,
  plugins: [fromBuild],
  test: { ...test, server: { deps: { external: [/\/dist\/.*\.js$/] } } },
});

export default defineConfig({
  test: {
    // Many tests start real processes. These limits only catch hangs.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // They spend much of their time waiting for leases and retries.
    maxWorkers: Math.min(Math.ceil(1.5 * availableParallelism()), 8),
    // Little test code runs long enough to repay what V8 spends on inlining. The product's processes keep their flags.
    execArgv: ['--no-turbo-inlining'],
    exclude: SKIPPED,
    globalSetup: 'test/support/suite-folder.ts',
    projects: [
      onBuild({ name: 'alone', include: ALONE }),
      // A process for each file would spend a tenth of the suite's time on loading and warming up.
      onBuild({
        name: 'sharing',
        include: ['test/**/*.test.ts'],
        exclude: [...ALONE, ...MOCKING],
        isolate: false,
        setupFiles: 'test/support/leave-no-trace.ts',
      }),
      { extends: true, test: { name: 'mocking', include: MOCKING } },
    ],
  },
});
