import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const DEBIAN = '/usr/lib/postgresql';

export function postgresProgram(name) {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  return versions.map((version) => join(DEBIAN, version, 'bin', name)).find(existsSync) ?? name;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Gives `use` the URL of a new server on loopback. It has PostgreSQL's own settings, so its commits are durable. */
export async function withPostgres(use) {
  const folder = mkdtempSync(join(tmpdir(), 'zbatch-bench-postgres-'));
  // PostgreSQL refuses to run as root.
  const nobody = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  const user = process.getuid() === 0 ? { uid: nobody('-u'), gid: nobody('-g') } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const run = (name, ...args) => execFileSync(postgresProgram(name), ['-D', 'data', ...args], { ...user, cwd: folder });
  const port = await freePort();
  try {
    run('initdb', '-U', 'bench', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync');
    run('pg_ctl', '-l', 'log', '-o', `-p ${port} -h 127.0.0.1 -k ''`, 'start');
    return await use(`postgres://bench@127.0.0.1:${port}/postgres`).finally(() =>
      run('pg_ctl', '-m', 'immediate', 'stop'),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
