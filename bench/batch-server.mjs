// Liberty or zbatch as a server with its repository on PostgreSQL, and one client for both.
import { equal } from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { Agent, request } from 'node:https';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { jobFile } from './fees/contest.mjs';
import { SERVER_XML } from './peers/liberty.mjs';
import { freePort } from './postgres.mjs';
import { ZBATCH } from './run-job.mjs';

const APPLICATION = 'Fees';
const SUBMISSION = JSON.stringify({
  applicationName: APPLICATION,
  moduleName: `${APPLICATION}.war`,
  jobXMLName: 'empty',
});
const START_LIMIT_MS = 120_000;
/** Both repositories number the statuses alike. */
const [LAST_RUNNING, COMPLETED] = [2, 5];

export const zbatchServer = {
  command: [process.execPath, ZBATCH, 'server', 'run'],
  env: { POSTGRES_JAR: 'unused' },
  readyLines: [/CWWKF0011I/],
  deploy: (dropins, name, job) => cpSync(dirname(dirname(job)), join(dropins, name), { recursive: true }),
};

function untilReady(server, readyLines) {
  let output = '';
  return new Promise((resolve, reject) => {
    const fail = () => reject(new Error(`The server did not start:\n${output}`));
    const read = (piece) => {
      output += piece;
      if (!readyLines.every((line) => line.test(output))) return;
      for (const stream of [server.stdout, server.stderr]) stream.off('data', read);
      resolve();
    };
    for (const stream of [server.stdout, server.stderr]) stream.on('data', read);
    server.on('exit', fail);
    setTimeout(fail, START_LIMIT_MS).unref();
  });
}

/** It keeps its connection and any sign-in cookie, and sees a job's end in the repository, at no cost to the server. */
function clientOf(port, repository) {
  // Each server has made a certificate of its own, and is on loopback.
  const agent = new Agent({ keepAlive: true, rejectUnauthorized: false });
  const headers = { 'content-type': 'application/json' };
  const options = { agent, headers, host: '127.0.0.1', port, method: 'POST', auth: 'bench:benchmark' };
  const status = { name: 'status', text: 'SELECT batchstatus FROM jobinstance WHERE jobinstanceid = $1' };
  return async () => {
    const [response] = await once(
      request({ ...options, path: '/ibm/api/batch/jobinstances' }).end(SUBMISSION),
      'response',
    );
    const body = await text(response);
    equal(response.statusCode, 201, body);
    const cookies = response.headers['set-cookie'];
    if (cookies) headers.cookie = cookies.map((cookie) => cookie.split(';')[0]).join('; ');
    for (const values = [JSON.parse(body).instanceId]; ; await sleep(1)) {
      const [{ batchstatus }] = (await repository.query({ ...status, values })).rows;
      if (batchstatus > LAST_RUNNING) return equal(batchstatus, COMPLETED);
    }
  };
}

/** Gives `use` a function that submits an empty job and waits for its end. */
export async function withBatchServer({ command, env, readyLines, deploy }, { name, folder, url }, use) {
  const admin = new pg.Client(url);
  await admin.connect();
  await admin.query(`CREATE DATABASE ${name}`).finally(() => admin.end());
  const home = join(folder, 'servers', name);
  cpSync(SERVER_XML, join(home, 'server.xml'));
  deploy(join(home, 'dropins'), APPLICATION, jobFile('empty'));

  const port = await freePort();
  const place = { WLP_USER_DIR: folder, HTTPS_PORT: port, POSTGRES_PORT: new URL(url).port, DATABASE: name };
  const server = spawn(command[0], [...command.slice(1), name], { env: { ...process.env, ...env, ...place } });
  const ended = once(server, 'exit');
  const repository = new pg.Pool({ connectionString: new URL(name, url).href });
  try {
    await untilReady(server, readyLines);
    return await use(clientOf(port, repository));
  } finally {
    server.kill('SIGKILL');
    await Promise.all([ended, repository.end()]);
  }
}
