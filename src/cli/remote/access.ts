// Who we are to a server, and whom we trust.
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { Access } from './http.js';
import { certificatesIn, type TrustStore } from './trust-store.js';

export interface AccessOptions {
  readonly user?: string | undefined;
  readonly password?: string | undefined;
  readonly tokenFile?: string | undefined;
  readonly ca?: string | undefined;
  /** For when nothing else names the certificates. */
  readonly javaTrustStore?: TrustStore | undefined;
  /** Ends the wait for a password, for a command that catches signals. */
  readonly signal?: AbortSignal;
}

const fromEnvironment = (name: string) => process.env[name] || undefined;

export function readGivenFile(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new InvalidInputError(remoteMessages.cannotRead(file, (error as Error).message));
  }
}

/** Options beat the environment. */
export async function accessFor(options: AccessOptions): Promise<Access> {
  const file = options.ca ?? fromEnvironment('ZBATCH_CA');
  const store = file === undefined ? options.javaTrustStore : { file };
  return { ca: store && (await trustedIn(store)), authorization: await authorizationFor(options) };
}

function trustedIn({ file, password }: TrustStore): Promise<string> {
  return certificatesIn(readGivenFile(file), password).catch(() => {
    throw new InvalidInputError(remoteMessages.notCertificates(file));
  });
}

async function authorizationFor(options: AccessOptions): Promise<string | undefined> {
  if (options.user !== undefined && options.tokenFile !== undefined)
    throw new InvalidInputError(remoteMessages.twoSignIns());
  const user = options.user ?? (options.tokenFile === undefined ? fromEnvironment('ZBATCH_USER') : undefined);
  if (user !== undefined) {
    const password =
      options.password || fromEnvironment('ZBATCH_PASSWORD') || (await askPassword(user, options.signal));
    return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
  }
  const tokenFile = options.tokenFile ?? fromEnvironment('ZBATCH_TOKEN_FILE');
  if (tokenFile === undefined) return undefined;
  const token = readGivenFile(tokenFile).toString().trim();
  if (!/^[!-~]+$/.test(token)) throw new InvalidInputError(remoteMessages.badTokenFile(tokenFile));
  return `Bearer ${token}`;
}

/** From the terminal, unseen, or else the first line of standard input. */
async function askPassword(user: string, signal: AbortSignal | undefined): Promise<string> {
  const { stdin, stderr } = process;
  const nowhere = new Writable({ write: (_text, _encoding, done) => done() });
  const lines = createInterface({ input: stdin, output: nowhere, terminal: stdin.isTTY, signal });
  lines.once('SIGINT', () => {
    lines.close();
    process.kill(process.pid, 'SIGINT');
  });
  if (stdin.isTTY) stderr.write(`Password for ${user}: `);
  const { value: password } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (stdin.isTTY) stderr.write('\n');
  // A pipe that its writer keeps open would keep the command from ending.
  stdin.destroy();
  if (!password) throw new InvalidInputError(remoteMessages.noPassword(user));
  return password;
}
