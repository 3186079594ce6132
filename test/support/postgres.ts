import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  chownSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll } from 'vitest';

const PASSWORD = 'test-Secret-1';

function program(name: string): string {
  const root = '/usr/lib/postgresql';
  const versions = existsSync(root) ? readdirSync(root).sort((a, b) => Number(b) - Number(a)) : [];
  return versions.map((version) => join(root, version, 'bin', name)).find(existsSync) ?? name;
}

/** PostgreSQL refuses to run as root. */
function serverUser() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A new folder in `parent` that the server's user owns, and how to run PostgreSQL's programs there. */
function serverPlace(parent: string) {
  const user = serverUser();
  const folder = mkdtempSync(join(parent, 'zbatch-postgres-'));
  if (user.uid !== undefined) chownSync(folder, user.uid, user.gid);
  return { user, folder, options: { ...user, cwd: folder, env: { ...process.env, LC_ALL: 'C' } } };
}

function initialise({ folder, options }: ReturnType<typeof serverPlace>) {
  writeFileSync(join(folder, 'password'), PASSWORD, { mode: 0o644 });
  const args = ['-D', 'data', '-U', 'zbatch', '--pwfile=password', '-A', 'password', '-E', 'UTF8', '--no-sync'];
  execFileSync(program('initdb'), args, { ...options, stdio: 'pipe' });
}

/** Made once for the whole suite, since a copy takes a tenth of initdb's time. */
function emptyCluster(suiteFolder: string): string {
  const finished = join(suiteFolder, 'postgres');
  if (!existsSync(finished)) {
    const draft = serverPlace(suiteFolder);
    initialise(draft);
    try {
      renameSync(draft.folder, finished);
    } catch (error) {
      // Another test file may have been first.
      if (!existsSync(finished)) throw error;
    }
  }
  return join(finished, 'data');
}

/** Starts a server of its own on a free loopback port. */
export async function startPostgres() {
  const place = serverPlace(tmpdir());
  const { user, folder, options } = place;
  const data = join(folder, 'data');
  const { ZBATCH_SUITE_FOLDER } = process.env;
  if (ZBATCH_SUITE_FOLDER) execFileSync('cp', ['-Rp', emptyCluster(ZBATCH_SUITE_FOLDER), data], options);
  else initialise(place);

  const port = await freePort();
  const urlOf = (database: string) => `postgres://zbatch:${PASSWORD}@127.0.0.1:${port}/${database}`;
  let server: ReturnType<typeof spawn>;
  let databases = 0;
  const endWithTests = () => server.kill('SIGQUIT');

  async function start() {
    // Tests kill processes, not the machine, so nothing needs to reach the disk.
    const settings = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off', 'shared_buffers=32MB'];
    const args = ['-D', data, '-p', String(port), ...settings.flatMap((setting) => ['-c', setting])];
    server = spawn(program('postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
    process.once('exit', endWithTests);
    await new Promise((resolve, reject) => {
      let log = '';
      server.stderr.on('data', (text) => {
        log = (log + text).slice(-4000);
        if (log.includes('ready to accept connections')) resolve(undefined);
      });
      server.once('error', reject).once('exit', () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
    });
  }

  /** Ends every session at once, as a crash does. */
  async function crash() {
    process.off('exit', endWithTests);
    if (server.kill('SIGQUIT')) await once(server, 'exit');
  }

  await start();
  return {
    port,
    password: PASSWORD,
    start,
    crash,
    /** Starts again, and from then on takes only TLS, with this certificate and key. */
    async requireTls(certificate: string, key: string) {
      await crash();
      const files = { 'server.crt': certificate, 'server.key': key, 'pg_hba.conf': 'hostssl all all all password' };
      for (const [name, text] of Object.entries(files)) {
        writeFileSync(join(data, name), text, { mode: 0o600 });
        if (user.uid !== undefined) chownSync(join(data, name), user.uid, user.gid);
      }
      appendFileSync(join(data, 'postgresql.conf'), 'ssl = on\n');
      await start();
    },
    /** The URL of a new, empty database. */
    async newDatabase(): Promise<string> {
      const name = `test${++databases}`;
      const client = new pg.Client(urlOf('postgres'));
      await client.connect();
      await client.query(`CREATE DATABASE ${name}`).finally(() => client.end());
      return urlOf(name);
    },
    async stop() {
      await crash();
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** A server for all the tests of a file. Its methods work inside tests and hooks. */
export function usePostgres() {
  const server = {} as Awaited<ReturnType<typeof startPostgres>>;
  beforeAll(async () => void Object.assign(server, await startPostgres()));
  afterAll(() => server.stop?.());
  return server;
}
