import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { run } from './run.mjs';

const onPath = (command) => spawnSync('sh', ['-c', 'command -v "$0"', command]).status === 0;
const hasDebianPostgres = () =>
  existsSync('/usr/lib/postgresql') &&
  readdirSync('/usr/lib/postgresql').some((version) => existsSync(`/usr/lib/postgresql/${version}/bin/initdb`));

/** The test suites that need a system package. A test file joins one through its name. */
const suites = [
  {
    name: 'PostgreSQL',
    files: '**/*.postgres.*test.ts',
    packages: ['postgresql'],
    isReady: () => hasDebianPostgres() || onPath('initdb'),
  },
  {
    name: 'Db2',
    files: '**/*.db2.*test.ts',
    packages: 'postgresql unixodbc-dev odbc-postgresql g++ make python3 derby-tools default-jre-headless'.split(' '),
    isReady: () =>
      hasDebianPostgres() &&
      ['/usr/include/sqlext.h', '/usr/share/psqlodbc', '/usr/share/java/derbytools.jar'].every(existsSync) &&
      ['c++', 'make', 'python3', 'java'].every(onPath),
  },
  {
    name: 'GnuCOBOL',
    files: '**/*.cobol.*test.ts',
    packages: ['gnucobol', 'cmake', 'make'],
    isReady: () => ['cobc', 'cmake', 'make'].every(onPath),
  },
  {
    name: 'MQ',
    files: '**/*.mq.*test.ts',
    packages: ['cmake', 'make', 'gcc', 'libc6-dev'],
    isReady: () => ['cmake', 'make', 'cc'].every(onPath),
  },
  {
    name: 'keytool',
    files: '**/*.keytool.*test.ts',
    packages: ['default-jre-headless'],
    isReady: () => onPath('keytool'),
  },
  {
    name: 'native',
    files: '**/*.native.*test.ts',
    packages: ['cmake', 'make', 'gcc', 'libc6-dev'],
    isReady: () => ['cmake', 'make', 'gcc'].every(onPath),
  },
  {
    name: 's390x',
    files: '**/*.s390x.test.ts',
    packages: ['gcc-s390x-linux-gnu', 'libc6-dev-s390x-cross', 'qemu-user'],
    isReady: () => ['s390x-linux-gnu-gcc', 'qemu-s390x'].every(onPath),
  },
  {
    name: 'clang',
    files: '**/*.clang.test.ts',
    packages: ['clang', 'libc6-dev-s390x-cross'],
    isReady: () => onPath('clang') && existsSync('/usr/s390x-linux-gnu/include/unistd.h'),
  },
  {
    name: 'Chromium',
    files: '**/*.chromium.*test.ts',
    packages: ['chromium'],
    isReady: () => onPath('chromium'),
  },
  { name: 'OpenSSL', files: '**/*.openssl.*test.ts', packages: ['openssl'], isReady: () => onPath('openssl') },
  { name: 'terminal', files: '**/*.terminal.*test.ts', packages: ['tmux'], isReady: () => onPath('tmux') },
];

/** Installs what the suites need where it can, and returns the suites that still cannot run. */
export function installSystemPackages() {
  const unready = () => suites.filter((suite) => !suite.isReady());
  const packages = unready().flatMap((suite) => suite.packages);
  if (packages.length > 0 && process.getuid?.() === 0 && onPath('apt-get')) {
    const env = { DEBIAN_FRONTEND: 'noninteractive' };
    run('apt-get', ['update'], { env });
    run('apt-get', ['install', '-y', '--no-install-recommends', ...packages], { env });
  }
  return unready();
}
