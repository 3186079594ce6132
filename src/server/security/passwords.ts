import { createHash, randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

// OWASP's scrypt setting for 32 MiB.
const COST = { N: 2 ** 15, r: 8, p: 3 };
const HASH_FORMAT = /^\{hash\}scrypt\$(\d+)\$(\d+)\$(\d+)\$([\w-]+)\$([\w-]{43})$/;
const KEY_BYTES = 32;

function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(password.normalize(), salt, KEY_BYTES, { ...cost, maxmem: 256 * 2 ** 20 }, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  );
}

/** For the `password` of a registry's user. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return ['{hash}scrypt', COST.N, COST.r, COST.p, salt.toString('base64url'), key.toString('base64url')].join('$');
}

export const isHashed = (stored: string): boolean => stored.startsWith('{hash}');

/** False for a hash in a form that we do not know, such as Liberty's own. */
export const isCheckable = (stored: string): boolean => !isHashed(stored) || HASH_FORMAT.test(stored);

/** In a time that does not tell where they differ. */
export function isSameSecret(given: string, wanted: string): boolean {
  const digest = (text: string) => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(wanted));
}

export async function matchesPassword(given: string, stored: string): Promise<boolean> {
  const [, N, r, p, salt = '', key = ''] = HASH_FORMAT.exec(stored) ?? [];
  if (N === undefined) return !isHashed(stored) && stored !== '' && isSameSecret(given, stored);
  const derived = await derive(given, Buffer.from(salt, 'base64url'), { N: Number(N), r: Number(r), p: Number(p) });
  return timingSafeEqual(derived, Buffer.from(key, 'base64url'));
}
