import { existsSync, readFileSync } from 'node:fs';
import { request as httpsRequest } from 'node:https';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { startZbatch } from './cli.js';
import { tempFolder, writeFiles } from './folders.js';

type Files = Record<string, string | Uint8Array>;

export interface ServerSetup {
  name?: string;
  /** What goes inside `<server>`. The default endpoint is always moved to a free loopback port. */
  xml?: string;
  /** The files of each application in dropins. */
  applications?: Record<string, Files>;
  /** More files of the server's folder. A `server.xml` among them wins over `xml`. */
  files?: Files;
  env?: Record<string, string>;
}

export interface RequestOptions {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
  json?: unknown;
  /** `name:password`, or null for no credentials. The default is the token of a server that has no registry. */
  user?: string | null;
  signal?: AbortSignal;
}

const FOR_TESTS = `<server>
  <httpEndpoint id="defaultHttpEndpoint" host="127.0.0.1" httpPort="-1" httpsPort="0"/>
  <applicationMonitor pollingRate="50ms"/>
</server>`;

/** A server's folder, in a user folder of its own. */
export function serverFolder({ name = 'test', xml = '', applications = {}, files = {}, env = {} }: ServerSetup = {}) {
  const userFolder = tempFolder();
  const folder = join(userFolder, 'servers', name);
  writeFiles(folder, {
    'server.xml': `<server>\n${xml}\n</server>\n`,
    'configDropins/overrides/a.xml': FOR_TESTS,
    ...files,
  });
  for (const [application, content] of Object.entries(applications))
    writeFiles(join(folder, 'dropins', application), content);
  return {
    name,
    folder,
    userFolder,
    env: {
      WLP_USER_DIR: userFolder,
      WLP_OUTPUT_DIR: '',
      LOG_DIR: '',
      ZBATCH_ADAPTER_DIR: join(userFolder, 'adapters'),
      ...env,
    },
  };
}

/** Runs the real command, and resolves when the server is ready. It is killed if it outlives the test. */
export async function runServer(place: ReturnType<typeof serverFolder>, args: string[] = []) {
  const process = startZbatch(place.userFolder, ['server', 'run', place.name, ...args], place.env);
  const [, url = ''] = await process.printed(/CWWKT0016I: .*(https:\/\/[^/]+)/);
  await process.printed(/CWWKF0011I/);
  const certificateFile = join(place.folder, 'resources/security/cert.pem');
  const tokenFile = join(place.folder, 'resources/security/token');
  const token = existsSync(tokenFile) ? readFileSync(tokenFile, 'utf8').trim() : undefined;

  /** Like fetch, for a path of this server. The path is sent as it is, and no redirect is followed. */
  function fetch(path: string, { method, headers, body, json, user, signal }: RequestOptions = {}): Promise<Response> {
    const content = json === undefined ? body : JSON.stringify(json);
    const options = {
      path: path.replace(url, ''),
      method: method ?? (content === undefined ? 'GET' : 'POST'),
      headers: {
        ...(user === undefined && token && { authorization: `Bearer ${token}` }),
        ...(json !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
      auth: user,
      ca: readFileSync(certificateFile),
      servername: 'localhost',
      agent: false,
      signal,
    };
    return new Promise((resolve, reject) => {
      const request = httpsRequest(url, options, (reply) => {
        const status = reply.statusCode;
        const stream = status === 204 || status === 304 ? null : (Readable.toWeb(reply) as ReadableStream);
        if (!stream) reply.resume();
        resolve(new Response(stream, { status, headers: reply.headers as Record<string, string> }));
      });
      request.on('error', reject).end(content);
    });
  }

  function stop() {
    process.child.kill('SIGTERM');
    return process.ended;
  }

  return { ...place, ...process, url, port: Number(new URL(url).port), certificateFile, tokenFile, token, fetch, stop };
}

export const startServer = (setup?: ServerSetup) => runServer(serverFolder(setup));

export type TestServer = Awaited<ReturnType<typeof runServer>>;
