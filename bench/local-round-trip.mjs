// One request at a time to one server, which answers who the caller is: from a C program through the local adapter,
// against Node's own client over keep-alive HTTPS.
import { deepEqual } from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:https';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { root } from '../scripts/run.mjs';
import { compare } from './compare.mjs';

const SERVER_XML = `<server>
  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpsPort="0"/>
  <zosLocalAdapters wolaGroup="BENCH" wolaName2="ROUND" wolaName3="TRIP"/>
</server>`;

const run = promisify(execFile);

async function compileClient(folder) {
  const [program, built] = [join(folder, 'round-trips'), join(root, 'native/build/Release')];
  await run(process.execPath, [join(root, 'native/build.mjs'), '--optional']);
  const link = [`-L${built}`, '-lzbatch', `-Wl,-rpath,${built}`];
  await run('cc', [
    '-O2',
    `-I${join(root, 'native/client')}`,
    '-o',
    program,
    join(root, 'bench/round-trips.c'),
    ...link,
  ]);
  return program;
}

async function urlOnceReady(server) {
  let url;
  for await (const line of createInterface({ input: server.stdout })) {
    url ??= /https:\/\/[^/]+/.exec(line)?.[0];
    if (line.includes('CWWKF0011I')) return url;
  }
  throw new Error('The server did not start.');
}

function httpsClient(url, security) {
  const agent = new Agent({ keepAlive: true, maxSockets: 1, ca: readFileSync(join(security, 'cert.pem')) });
  const headers = { authorization: `Bearer ${readFileSync(join(security, 'token'), 'utf8').trim()}` };
  const address = new URL('/api/v1/me', url);
  return () =>
    new Promise((resolve, reject) => {
      const read = (response) => {
        let body = '';
        response.on('data', (chunk) => (body += chunk)).on('end', () => resolve(body));
      };
      get(address, { agent, headers }, read).on('error', reject);
    });
}

/** `flags` are those of ZBTA1REG. */
export async function measureRoundTrip({ quick, folder }, flags) {
  const program = await compileClient(folder);
  const home = join(folder, 'servers/bench');
  mkdirSync(home, { recursive: true });
  writeFileSync(join(home, 'server.xml'), SERVER_XML);
  const env = {
    ...process.env,
    WLP_USER_DIR: folder,
    WLP_OUTPUT_DIR: '',
    ZBATCH_ADAPTER_DIR: join(folder, 'adapters'),
  };
  const server = spawn(process.execPath, [join(root, 'dist/cli/zbatch.js'), 'server', 'run', 'bench'], {
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(server, 'exit');
  try {
    const ask = httpsClient(await urlOnceReady(server), join(home, 'resources/security'));
    server.stdout.resume();
    const count = quick ? 3000 : 15_000;
    const expected = JSON.parse(await ask());
    async function subject() {
      const [, rate, answer] = /^(\d+) (.*)/.exec(
        (await run(program, [String(5 * count), String(flags)], { env })).stdout,
      );
      deepEqual(JSON.parse(answer), expected);
      return Number(rate);
    }
    async function baseline() {
      const began = performance.now();
      for (let done = 0; done < count; done++) await ask();
      return count / ((performance.now() - began) / 1000);
    }
    // Both paths are warmed first.
    await subject();
    await baseline();
    return await compare({ subject, baseline, rounds: quick ? 1 : 5, unit: 'round trips/s' });
  } finally {
    server.kill();
    await ended;
  }
}
