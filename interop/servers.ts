// A real Liberty and a zbatch, each new, on loopback, with the same server.xml and the same jobs.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { tempFolder } from '../test/support/folders.js';
import { runServer, serverFolder } from '../test/support/server.js';
import { derbyJar, libertyHome } from './download.js';

const here = (path: string) => join(import.meta.dirname, path);

/** These JVMs live too briefly to gain from optimising. */
export const JVM_ARGS = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

function buildApplication(classes: string) {
  cpSync(here('application/jobs'), join(classes, 'META-INF/batch-jobs'), { recursive: true });
  const pathsIn = (folder: string) => readdirSync(folder).map((name) => join(folder, name));
  const apis = pathsIn(join(libertyHome, 'dev/api/spec')).filter((jar) => /javaee\.(batch\.1\.0|cdi\.1\.2)_/.test(jar));
  execFileSync('javac', ['-d', classes, '-cp', apis.join(delimiter), ...pathsIn(here('liberty/java/interop'))]);
}

/** Gives the HTTPS port. */
export async function startLiberty(): Promise<number> {
  const userFolder = tempFolder();
  const folder = join(userFolder, 'servers/interop');
  for (const file of ['server.xml', 'repository.xml']) cpSync(here(`liberty/${file}`), join(folder, file));
  buildApplication(join(folder, 'dropins/Interop.war/WEB-INF/classes'));

  const port = await freePort();
  const env = { ...process.env, WLP_USER_DIR: userFolder, HTTPS_PORT: `${port}`, DERBY_JAR: derbyJar, JVM_ARGS };
  const liberty = spawn(join(libertyHome, 'bin/server'), ['run', 'interop'], { env });
  const ended = once(liberty, 'close');
  onTestFinished(async () => {
    liberty.kill('SIGKILL');
    await ended;
  });
  let output = '';
  await new Promise<void>((resolve, reject) => {
    const read = (text: Buffer) => {
      output += text;
      if (/CWWKF0011I/.test(output) && /CWWKT0016I: .*https:.*\/ibm\/api/.test(output)) resolve();
    };
    for (const stream of [liberty.stdout, liberty.stderr]) stream.on('data', read);
    ended.then(() => reject(new Error(`Liberty did not start:\n${output}`)), reject);
  });
  return port;
}

export async function startZbatchServer(): Promise<number> {
  const place = serverFolder({
    files: { 'server.xml': readFileSync(here('liberty/server.xml')) },
    env: { HTTPS_PORT: '0' },
  });
  cpSync(here('application'), join(place.folder, 'dropins/Interop'), { recursive: true });
  return (await runServer(place)).port;
}
