import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { eventually } from '../../support/eventually.js';
import { startQueueManager, type TestQueueManager } from '../../support/queue-manager.js';
import { startServer } from '../../support/server.js';
import { JOBS, submit } from './event-application.js';
import { subscriberSuite } from './subscriber-suite.js';

let manager: TestQueueManager;
beforeEach(async () => {
  manager = await startQueueManager();
});
afterEach(() => manager.stop());

const address = () => `transportType="CLIENT" queueManager="MQS1" hostName="127.0.0.1" port="${manager.port}"`;
const site = () => ({
  xml: `<batchJmsEvents connectionFactoryRef="mq"/>
    <jmsConnectionFactory id="mq"><properties.wmqJms ${address()}/></jmsConnectionFactory>`,
  env: manager.environment,
});

subscriberSuite(site);

it('gives a monitor with no application the logs of a job that ran while the queue manager was down', async () => {
  const xml = `<jmsTopic id="logs"><properties.wmqJms baseTopicName="batch/jobs/execution/jobLogPart"/></jmsTopic>
    <jmsActivationSpec id="JobLogEventsDirCreator-1.0/JobLogEventsSubscriber">
      <properties.wmqJms destinationRef="logs" destinationType="javax.jms.Topic" ${address()}/>
    </jmsActivationSpec>`;
  const [monitor, server] = await Promise.all([
    startServer({ xml, env: manager.environment }),
    startServer({ ...site(), applications: { app: JOBS } }),
  ]);
  await monitor.printed(/ZBT9310I/);
  await manager.kill();
  await submit(server, 'rich');
  await server.printed(/ZBT9301W/);
  await manager.restart();

  const logs = () =>
    readdirSync(monitor.folder, { recursive: true, encoding: 'utf8' }).filter((path) =>
      /^JobLogEvents.*\.log$/.test(path),
    );
  await eventually(() => logs().length === 4, Boolean);
  const folder = /^JobLogEvents\/rich\/\d{4}-\d\d-\d\d\/instance\.1\/execution\.1\//;
  const texts = logs().map((path) => [path.replace(folder, ''), readFileSync(join(monitor.folder, path), 'utf8')]);
  expect(Object.fromEntries(texts)).toEqual({
    'part1.log': expect.stringMatching(/Started invoking.*Job Batch Status = COMPLETED/s),
    'parts/0/part1.log': expect.stringContaining('said in parts'),
    'parts/1/part1.log': expect.stringContaining('said in parts'),
    'both/left/part1.log': expect.stringContaining('said in one'),
  });
  await Promise.all([monitor.stop(), server.stop()]);
});
