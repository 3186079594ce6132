import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { securityMessages } from '../../messages/catalogue/security.js';
import { InvalidInputError } from '../../messages/errors.js';

const SHORTEST_TOKEN = 16;

/** Makes the file if there is none. Whoever can read it is the server's administrator. */
export function ensureToken(file: string): string {
  if (!existsSync(file)) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${randomBytes(32).toString('base64url')}\n`, { mode: 0o600, flag: 'wx' });
  }
  const { mode, uid } = statSync(file);
  const token = readFileSync(file, 'utf8').trim();
  const isPrivate = (mode & 0o077) === 0 && uid === (process.getuid?.() ?? uid);
  if (!isPrivate || token.length < SHORTEST_TOKEN)
    throw new InvalidInputError(securityMessages.tokenFileOpen(file, SHORTEST_TOKEN));
  return token;
}
