import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot, tempFolder } from '../support/folders.js';

const native = join(projectRoot, 'native');
const modules = join(projectRoot, 'node_modules');

const LINUX_ONLY = /^(build|emulation)\/|^cobol\/gnucobol\.c$/;
/** Any new source is checked unless it is named above. */
const sources = readdirSync(native, { recursive: true, encoding: 'utf8' }).filter(
  (file) => /\.(c|cc|cpp)$/.test(file) && !LINUX_ONLY.test(file),
);

const HEADERS = [
  join(import.meta.dirname, 'zos-headers'),
  join(modules, 'node-api-headers/include'),
  join(modules, 'ibmmq/src/unix'),
  join(modules, 'ibmmq/src'),
  '/usr/s390x-linux-gnu/include',
];

function check(files: string[]) {
  const flags = [
    ...['--target=s390x-ibm-zos', '-fsyntax-only', '-std=gnu11', '-Wall', '-Wextra', '-Werror'],
    ...['NAPI_VERSION=8', '_GNU_SOURCE', 'HAVE_MQ'].map((name) => `-D${name}`),
    ...HEADERS.flatMap((folder) => ['-isystem', folder]),
  ];
  const { status, stderr } = spawnSync('clang', [...flags, ...files], { cwd: native, encoding: 'utf8' });
  return { status, stderr };
}

test("every source that is built on z/OS passes clang's syntax check for it", () => {
  expect(sources).toEqual(expect.arrayContaining(['system/smf.c', 'mqi/mqi.c', 'adapter/peer.c']));
  expect(check(sources)).toEqual({ status: 0, stderr: '' });
});

test('the check takes the branches for z/OS', () => {
  const folder = tempFolder({ 'slip.c': '#ifdef __MVS__\nint slip(void) { return __no_such_call(); }\n#endif\n' });
  expect(check([join(folder, 'slip.c')])).toEqual({ status: 1, stderr: expect.stringContaining('__no_such_call') });
});
