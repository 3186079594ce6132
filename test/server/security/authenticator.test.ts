import { chmodSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createAuthenticator } from '../../../src/server/security/authenticator.js';
import { hashPassword } from '../../../src/server/security/passwords.js';
import { SignInThrottle } from '../../../src/server/security/sign-in-throttle.js';
import { tempFolder } from '../../support/folders.js';

const request = (headers: Record<string, string>, remoteAddress = '127.0.0.1') => ({
  headers: { host: 'localhost:9443', ...headers },
  socket: { remoteAddress },
});
const basic = (user: string, password: string) => ({
  authorization: `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`,
});

describe('with a registry', async () => {
  const registry = {
    realm: 'night "ops"\r\n',
    users: [
      { name: 'ada', password: await hashPassword('pä:ss') },
      { name: 'bob', password: 'plain' },
      { name: 'nobody', password: '' },
    ],
    groups: [{ name: 'payroll', members: ['ada'] }],
  };
  const bindings = [
    { role: 'batchGroupAdmin', users: [], groups: ['payroll'], everyone: false },
    { role: 'batchSubmitter', users: ['bob'], groups: [], everyone: false },
    { role: 'batchMonitor', users: [], groups: [], everyone: true },
  ];

  test('a name in another letter case is the same user only if the registry says so', async () => {
    const signIn = (ignoresCase: boolean) =>
      createAuthenticator({ registry: { ...registry, ignoresCase }, bindings }).authenticate(
        request(basic('BOB', 'plain')),
      );
    expect(await signIn(true)).toMatchObject({ name: 'bob', roles: ['batchSubmitter', 'batchMonitor'] });
    await expect(signIn(false)).rejects.toMatchObject({ status: 401 });
  });

  test('a user gets the roles of the name, the groups and everyone', async () => {
    const { authenticate } = createAuthenticator({ registry, bindings });
    expect(await authenticate(request(basic('ada', 'pä:ss')))).toEqual({
      name: 'ada',
      groups: ['payroll'],
      roles: ['batchGroupAdmin', 'batchMonitor'],
      address: '127.0.0.1',
    });
    expect((await authenticate(request(basic('bob', 'plain')))).roles).toEqual(['batchSubmitter', 'batchMonitor']);
  });

  test.each([
    ['no credentials', {}],
    ['a wrong password', basic('bob', 'Plain')],
    ['the hash in place of the password', basic('ada', registry.users[0].password)],
    ["an unknown user with another's password", basic('eve', 'pä:ss')],
    ['an empty password', basic('nobody', '')],
  ])('%s is refused with a challenge', async (_, headers) => {
    await expect(createAuthenticator({ registry, bindings }).authenticate(request(headers))).rejects.toMatchObject({
      status: 401,
      headers: { 'WWW-Authenticate': 'Basic realm="night _ops___", charset="UTF-8"' },
    });
  });

  test('a burst of wrong passwords is throttled, for that user at that address only', async () => {
    const failures = [];
    const { authenticate } = createAuthenticator({ registry, bindings }, (user) => failures.push(user));
    const tries = Array.from({ length: 20 }, (_, n) =>
      authenticate(request(basic('bob', `wrong${n}`))).catch((e) => e.status),
    );

    expect(await Promise.all(tries)).toEqual([...Array(5).fill(401), ...Array(15).fill(429)]);
    expect(failures).toHaveLength(5);
    await expect(authenticate(request(basic('bob', 'plain')))).rejects.toMatchObject({ status: 429 });
    expect((await authenticate(request(basic('bob', 'plain'), '127.0.0.2'))).name).toBe('bob');
  });

  test('a page of another site is refused even with the right password', async () => {
    const { authenticate } = createAuthenticator({ registry, bindings });
    const from = (origin: string) => authenticate(request({ ...basic('bob', 'plain'), origin }));
    await expect(from('https://other.example')).rejects.toMatchObject({ status: 403 });
    await expect(from('null')).rejects.toMatchObject({ status: 403 });
    expect((await from('https://localhost:9443')).name).toBe('bob');
  });

  test('a hash that cannot be checked is refused at the start', () => {
    const users = [{ name: 'old', password: '{hash}ATAAAAAI' }];
    expect(() => createAuthenticator({ registry: { ...registry, users }, bindings })).toThrow(/ZBT7614E.*old/);
  });
});

describe('with no registry', () => {
  function withToken() {
    const tokenFile = join(tempFolder(), 'token');
    const { authenticate } = createAuthenticator({ tokenFile });
    return { tokenFile, authenticate, token: readFileSync(tokenFile, 'utf8').trim() };
  }

  test('the token of an owner-only file makes an administrator', async () => {
    const { tokenFile, authenticate, token } = withToken();
    expect(statSync(tokenFile).mode & 0o777).toBe(0o600);
    expect((await authenticate(request({ authorization: `Bearer ${token}` }))).roles).toEqual(['batchAdmin']);
    expect((await authenticate(request(basic('any', token)))).roles).toEqual(['batchAdmin']);
    await expect(authenticate(request({}))).rejects.toMatchObject({ status: 401 });
    await expect(authenticate(request(basic('any', `${token}x`)))).rejects.toMatchObject({ status: 401 });
  });

  test.each([{ host: 'other.example' }, { host: 'localhost.other.example:80' }, { origin: 'http://other.example' }])(
    'the token does not help with %o',
    async (headers) => {
      const { authenticate, token } = withToken();
      await expect(authenticate(request({ authorization: `Bearer ${token}`, ...headers }))).rejects.toMatchObject({
        status: 403,
      });
    },
  );

  test('a token file that others can read is refused', () => {
    const { tokenFile } = withToken();
    chmodSync(tokenFile, 0o644);
    expect(() => createAuthenticator({ tokenFile })).toThrow('ZBT7612E');
  });
});

test('each failure doubles the wait, up to five minutes, and old failures are forgotten', () => {
  let now = 0;
  const throttle = new SignInThrottle(2, () => now);
  const waits = Array.from({ length: 11 }, () => {
    throttle.failed('key');
    return throttle.secondsToWait('key');
  });
  expect(waits).toEqual([0, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
  now = 15 * 60_000;
  throttle.failed('key');
  expect(throttle.secondsToWait('key')).toBe(0);
});
