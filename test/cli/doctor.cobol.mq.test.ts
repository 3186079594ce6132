import { expect, onTestFinished, test } from 'vitest';
import { perform } from '../../src/cli/doctor/check.js';
import { serverChecks } from '../../src/cli/doctor/server-checks.js';
import { readConfig } from '../../src/server/config/read-config.js';
import { zbatch } from '../support/cli.js';
import { startQueueManager } from '../support/queue-manager.js';
import { serverFolder } from '../support/server.js';

test("it loads the addons, runs COBOL, and reaches a server's queue manager with that server's environment", async () => {
  const manager = await startQueueManager('MQS1');
  onTestFinished(manager.stop);
  const { folder, env } = serverFolder({
    xml: `<batchJmsDispatcher/>
      <jmsConnectionFactory id="batchConnectionFactory">
        <properties.wmqJms queueManager="MQS1" hostName="127.0.0.1" port="${manager.port}"/>
      </jmsConnectionFactory>
      <jmsQueue id="batchJobSubmissionQueue"><properties.wmqJms baseQueueName="JSR.BATCH.QUEUE"/></jmsQueue>`,
    files: {
      'server.env': Object.entries(manager.environment)
        .map(([name, value]) => `${name}=${value}\n`)
        .join(''),
    },
  });
  const statuses = async () => {
    const { code, json } = await zbatch(folder, ['doctor', 'test', '--json'], env);
    return { code, ...Object.fromEntries(json().checks.map(({ id, status }) => [id, status])) };
  };
  const working = [
    'c-compiler',
    'mq-library',
    'adapter-addon',
    'batchManagerZos',
    'mqi-addon',
    'cobol-addon',
    'datasets-addon',
    'data-sets',
    'cobol-compiler',
    'queue-manager:1',
  ];
  expect(await statuses()).toMatchObject({ code: 0, ...Object.fromEntries(working.map((id) => [id, 'ok'])) });
  await manager.kill();
  expect(await statuses()).toMatchObject({ code: 1, 'queue-manager:1': 'failed' });
});

test('a configuration that is not valid is the one thing tried of its server', async () => {
  const file = `${serverFolder({ xml: '<zbatch maxJobs="many"/>' }).folder}/server.xml`;
  const findings = await Promise.all(serverChecks(file, readConfig(file)).map((check) => perform(check, [])));
  expect(findings).toMatchObject([{ status: 'failed', detail: expect.stringMatching(/server.xml:2.*maxJobs/) }]);
});
