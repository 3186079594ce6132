import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openDatabaseBroker } from '../../../src/messaging/database/database-broker.js';
import { open } from '../../repository/repository-fixture.js';
import { eventually } from '../../support/eventually.js';
import { startServer } from '../../support/server.js';
import { noteTaker } from './event-application.js';
import { subscriberSuite } from './subscriber-suite.js';

subscriberSuite(() => ({ xml: '<batchJmsEvents/>' }));

it("follows activation specifications, and takes events without zbatch's own properties", async () => {
  const { application, until } = noteTaker();
  const server = await startServer({
    xml: `<jmsTopic id="night" topicName="night/jobs/execution/+"/>
      <jmsActivationSpec id="notes/note" destinationRef="night" messageSelector="JMSCorrelationID = 'wanted'"/>
      <jmsActivationSpec id="notes/not"/>
      <jmsActivationSpec id="JobLogEventsDirCreator-1.0/JobLogEventsSubscriber" subscriptionDurability="NonDurable"/>`,
    applications: { notes: application(['execution/failed']) },
  });
  await server.printed(/ZBT9318W.*Did you mean "notes\/note"/);
  await server.printed(/ZBT9310I: notes\/note is subscribed to night/);
  await server.printed(/ZBT9310I: JobLogEvents/);

  const broker = openDatabaseBroker(await open(`sqlite:${join(server.folder, 'repository.db')}`));
  const part = { appName: 'pay', instanceId: 1, executionId: 1, partNumber: 1, contents: ['a line'] };
  const messages = [
    ['night/jobs/execution/failed', 'wanted', 'no JSON'],
    ['night/jobs/execution/failed', 'other', '{"instanceId":1}'],
    ['batch/jobs/execution/failed', 'wanted', '{"instanceId":2}'],
    ['night/jobs/execution/started', 'wanted', '{"instanceId":3}'],
    ['night/jobs/execution/failed', 'wanted', '{"instanceId":4}'],
    ['batch/jobs/execution/jobLogPart', undefined, JSON.stringify(part)],
  ];
  await broker.publish(
    messages.map(([topic, correlationId, body]) => ({ topic, correlationId, body, properties: {} })),
  );
  await broker.close();

  expect(await until(() => true)).toMatchObject([{ name: 'execution/failed', body: { instanceId: 4 } }]);
  expect(JSON.parse(readFileSync(join(server.folder, 'logs/events-set-aside/notes_note.jsonl'), 'utf8'))).toMatchObject(
    {
      body: 'no JSON',
      cause: expect.stringContaining('ZBT9316E'),
    },
  );
  await eventually(() => existsSync(join(server.folder, 'JobLogEvents/pay')), Boolean);
  expect((await server.stop()).code).toBe(0);
});
