import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, createServer } from 'node:tls';
import { expect, test } from 'vitest';
import { loadTls } from '../../../src/server/security/tls.js';
import { tempFolder } from '../../support/folders.js';

async function isTrusted(options, ca: Buffer) {
  const server = createServer(options, (socket) => socket.end()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = connect({ host: '127.0.0.1', port: server.address().port, ca });
  try {
    await once(client, 'secureConnect');
    return client.authorized;
  } finally {
    client.destroy();
    server.close();
  }
}

async function generatedStore() {
  const generateIn = tempFolder();
  const settings = { generateIn, hostNames: [] };
  const options = await loadTls(settings);
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(generateIn, name));
  return { settings, options, cert, key, ca: readFileSync(cert) };
}

test('a generated certificate is good for loopback, has a private key file, and is kept', async () => {
  const { settings, options, key, ca } = await generatedStore();
  expect(await isTrusted(options, ca)).toBe(true);
  expect(statSync(key).mode & 0o777).toBe(0o600);
  expect((await loadTls(settings)).cert).toEqual(ca);
});

test("a site's own key store can be PKCS#12, one PEM file or two", async () => {
  const { settings, cert, key, ca } = await generatedStore();
  const [p12, both] = ['site.p12', 'both.pem'].map((name) => join(settings.generateIn, name));
  execFileSync('openssl', ['pkcs12', '-export', '-in', cert, '-inkey', key, '-out', p12, '-passout', 'pass:Liberty']);
  writeFileSync(both, `${readFileSync(key)}\n${ca}`);

  for (const store of [{ location: p12, password: 'Liberty' }, { location: both }, { location: cert, keyFile: key }]) {
    expect(await isTrusted(await loadTls({ ...settings, ...store }), ca)).toBe(true);
  }
  await expect(loadTls({ ...settings, location: p12, password: 'other' })).rejects.toThrow('its password is wrong');
});

test('a Java key store is refused by name', async () => {
  const generateIn = tempFolder({ 'key.jks': Buffer.from('feedfeed00000002', 'hex') });
  await expect(loadTls({ generateIn, hostNames: [], location: join(generateIn, 'key.jks') })).rejects.toThrow(
    'Java key store',
  );
});
