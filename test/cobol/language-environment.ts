import { join } from 'node:path';
import { expect } from 'vitest';
import { containerSources } from '../support/cobol.js';
import { projectRoot, tempFolder } from '../support/folders.js';
import { C_FLAGS, execute } from '../support/local-adapter.js';

/** Builds the z/OS path over the emulated services, and runs its checks. */
export async function checkZosPath(compiler: string, flags: string[], runner: string[] = []) {
  const folder = tempFolder();
  const [driver, dll, program] = [join(import.meta.dirname, 'language-environment.c'), 'COUNT.so', 'driver'];
  const compile = (...args: string[]) => execute(compiler, [...C_FLAGS, ...flags, ...args], { cwd: folder });
  const services = join(projectRoot, 'native/emulation/cobol/services.c');
  await compile('-DMODULE', '-shared', '-fPIC', '-o', dll, driver);
  await compile(
    '-no-pie',
    '-fno-pie',
    '-rdynamic',
    '-o',
    program,
    driver,
    services,
    ...containerSources('language_environment'),
    '-ldl',
  );
  const [command, ...args] = [...runner, join(folder, program), join(folder, dll)];
  expect(await execute(command, args, { env: { ASAN_OPTIONS: 'detect_leaks=0' } })).toEqual({
    stdout: 'passed\n',
    stderr: '',
  });
}
