import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { redactor, separateSecrets } from '../../src/operator/secrets.js';
import { zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

test('a secret is masked as it is, and as JSON, a URL or separate lines would show it', () => {
  const redact = redactor(['a "b"/c', 'first line\nsecond line']);
  expect(redact('a "b"/c | a \\"b\\"/c | a%20%22b%22%2Fc | second line')).toBe(
    '******** | ******** | ******** | ********',
  );
});

test('a value of one or two characters spoils no exit status or id', () => {
  expect(redactor(['0', 'E', '12', '731'])('0 COMPLETED 12 CWWKY0010I 731')).toBe('0 COMPLETED 12 CWWKY0010I ********');
});

test('a parameter is secret by pattern, or because its name says so', () => {
  const { parameters, secrets } = separateSecrets({ dbPassword: 'a', 'card.pin': 'b', day: 'c' }, ['*.PIN']);
  expect(parameters).toEqual({ dbPassword: '********', 'card.pin': '********', day: 'c' });
  expect(secrets).toEqual({ dbPassword: 'a', 'card.pin': 'b' });
});

test('secrets reach the job, also in a restart, and nothing that is shown', async () => {
  const folder = tempFolder({
    'index.js': `export default { artifacts: { leak: ({ properties: { both, fail }, log, job }) => ({ process() {
      console.log('printed', both);
      log.warn(both);
      job.exitStatus = both;
      if (fail === 'yes') throw new Error('outer', { cause: new Error(both) });
      return 'length ' + both.length;
    } }) } };`,
    'jobs/leak.xml': `<job id="leak" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
      <properties><property name="zbatch.secretParameters" value="pin"/></properties>
      <step id="s"><batchlet ref="leak"><properties>
        <property name="both" value="#{jobParameters['pin']}#{jobParameters['KEY']}"/>
        <property name="fail" value="#{jobParameters['fail']}"/>
      </properties></batchlet></step></job>`,
  });
  const failed = await zbatch(
    folder,
    ['run', 'jobs/leak.xml', '-p', 'pin=hush1', '--secret', 'KEY', '-p', 'fail=yes'],
    { KEY: 'hush2' },
  );
  const restarted = await zbatch(folder, ['restart', '1', '-p', 'fail=no', '--json']);
  const log = await zbatch(folder, ['logs', '1']);
  const logFiles = readdirSync(join(folder, '.zbatch/logs'), { recursive: true }).filter((name) =>
    name.endsWith('.log'),
  );

  expect(restarted.json()).toMatchObject({
    parameters: { pin: '********', KEY: '********' },
    steps: [{ exitStatus: 'length 10' }],
  });
  expect(log.stdout).toContain('printed ****');
  const shown = [failed, restarted, log].flatMap(({ stdout, stderr }) => [stdout, stderr]);
  expect(
    [...shown, ...logFiles.map((name) => readFileSync(join(folder, '.zbatch/logs', name), 'utf8'))].join(),
  ).not.toContain('hush');
});
