import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { certificatesIn, trustStoreOf } from '../../../src/cli/remote/trust-store.js';
import { REGISTRY, startBatchManager } from '../../support/clients.js';
import { writeFiles } from '../../support/folders.js';
import { runServer, serverFolder } from '../../support/server.js';

test('JVM_ARGS names the trust store among other options', () => {
  expect(trustStoreOf('-Xmx1g -Djavax.net.ssl.trustStoreType=JKS')).toBeUndefined();
  expect(
    trustStoreOf(
      `-Djavax.net.ssl.trustStore=a -Djavax.net.ssl.trustStorePassword=x=y "-Djavax.net.ssl.trustStore=b c"`,
    ),
  ).toEqual({ file: 'b c', password: 'x=y' });
});

test("a scheduler's Java trust store goes on working when zbatch takes over Liberty's key.p12", async () => {
  const place = serverFolder({ xml: `${REGISTRY}<keyStore id="defaultKeyStore" password="Liberty"/>` });
  const folder = join(place.folder, 'resources/security');
  writeFiles(folder, { 'cert.pem': '' });
  const keytool = (words: string) =>
    execFileSync('keytool', `-J-XX:TieredStopAtLevel=1 ${words} -storepass Liberty -noprompt`.split(' '), {
      cwd: folder,
      stdio: 'pipe',
    });
  keytool('-genkeypair -keyalg EC -dname CN=localhost -keystore key.p12 -storetype PKCS12');
  keytool('-exportcert -rfc -keystore key.p12 -file cert.pem');
  keytool('-importkeystore -srckeystore key.p12 -srcstorepass Liberty -destkeystore key.jks -deststoretype JKS');
  keytool('-importcert -alias again -file cert.pem -keystore key.jks');
  keytool('-importcert -file cert.pem -keystore trust.p12 -storetype PKCS12');
  keytool('-genkeypair -keyalg EC -dname CN=localhost -keystore other.jks -storetype JKS -keypass Liberty');

  const read = (name: string) => certificatesIn(readFileSync(join(folder, name)), 'Liberty');
  const pem = await read('cert.pem');
  expect(await Promise.all(['key.p12', 'trust.p12', 'key.jks'].map(read))).toEqual([pem, pem, pem + pem]);
  await expect(certificatesIn(readFileSync(join(folder, 'key.jks')).subarray(0, 400))).rejects.toThrow();

  const { port } = await runServer(place);
  const list = (store: string) =>
    startBatchManager(folder, ['listJobs', `--batchManager=localhost:${port}`, '--user=Fred', '--password=fredpwd'], {
      JVM_ARGS: `-Djavax.net.ssl.trustStore=${store}`,
    }).ended;
  expect(await list('key.jks')).toMatchObject({ code: 0, stderr: '' });
  expect(await list('trust.p12 -Djavax.net.ssl.trustStorePassword=Liberty')).toMatchObject({ code: 0, stderr: '' });
  expect(await list('trust.p12')).toMatchObject({ code: 255, stderr: expect.stringContaining('ZBT8205E') });
  expect(await list('other.jks')).toMatchObject({ code: 255, stderr: expect.stringContaining('ZBT8203E') });
});
