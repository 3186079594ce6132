import { X509Certificate } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { securityMessages } from '../../messages/catalogue/security.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { KeyStoreSettings } from './settings.js';

const DAY_MS = 24 * 60 * 60_000;
const VALID_DAYS = 825;
const JKS_MAGIC = /^(feedfeed|cececece)/;

/** The options for an HTTPS server. A key store that would fail at the first request fails here. */
export async function loadTls(settings: KeyStoreSettings): Promise<SecureContextOptions> {
  const { location, keyFile, password } = settings.location === undefined ? await generated(settings) : settings;
  const file = location ?? '';
  try {
    const bytes = readFileSync(file);
    if (JKS_MAGIC.test(bytes.toString('hex', 0, 4))) throw new Error('it is a Java key store');
    const isPem = bytes.includes('-----BEGIN ');
    const keys = isPem ? { cert: bytes, key: keyFile === undefined ? bytes : readFileSync(keyFile) } : { pfx: bytes };
    const options: SecureContextOptions = { ...keys, passphrase: password, minVersion: 'TLSv1.2' };
    createSecureContext(options);
    return options;
  } catch (error) {
    const cause = (error as Error).message.replace(/.*(mac verify failure|bad decrypt).*/, 'its password is wrong');
    throw new InvalidInputError(securityMessages.badKeyStore(file, cause));
  }
}

/** Kept until it expires, so that clients which trust it go on doing so. */
async function generated({ generateIn, hostNames }: KeyStoreSettings): Promise<Partial<KeyStoreSettings>> {
  const [location, keyFile] = [join(generateIn, 'cert.pem'), join(generateIn, 'key.pem')];
  if (existsSync(keyFile) && isCurrent(location)) return { location, keyFile };

  const { generate } = await import('selfsigned');
  const names = [...new Set(['localhost', '127.0.0.1', '::1', hostname(), ...hostNames])].filter(
    (name) => name !== '*',
  );
  const { private: key, cert } = await generate([{ name: 'commonName', value: 'zbatch' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + VALID_DAYS * DAY_MS),
    extensions: [
      { name: 'basicConstraints', cA: false },
      { name: 'extKeyUsage', serverAuth: true },
      {
        name: 'subjectAltName',
        altNames: names.map((name) => (isIP(name) ? { type: 7, ip: name } : { type: 2, value: name })),
      },
    ],
  });
  mkdirSync(generateIn, { recursive: true });
  writeFileSync(keyFile, key, { mode: 0o600 });
  writeFileSync(location, cert);
  return { location, keyFile };
}

function isCurrent(certificate: string): boolean {
  try {
    return Date.parse(new X509Certificate(readFileSync(certificate)).validTo) > Date.now();
  } catch {
    return false;
  }
}
