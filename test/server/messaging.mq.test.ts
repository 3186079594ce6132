import { expect, onTestFinished, test } from 'vitest';
import { openMqBroker } from '../../src/messaging/mq/open-mq-broker.js';
import { jobXml } from '../support/job-xml.js';
import { startQueueManager } from '../support/queue-manager.js';
import { startServer } from '../support/server.js';

const STEP = `<step id="s"><batchlet ref="commandBatchlet">
  <properties><property name="command" value="true"/></properties></batchlet></step>`;

test('a server starts while its queue manager is down, and sends its work and events when that is back', async () => {
  const manager = await startQueueManager('MQS1', ['--user', 'batch', '--password', 'pw']);
  onTestFinished(manager.stop);
  const broker = openMqBroker({ ...manager.settings, user: 'batch', password: 'pw' });
  onTestFinished(broker.close);
  const subscriber = await broker.receiver({ topic: 'batch/jobs/instance/completed', durableName: 'test' });
  await manager.kill();

  const variables = Object.entries(manager.environment).map(([name, value]) => `${name}=${value}\n`);
  const server = await startServer({
    xml: `<batchJmsDispatcher/><batchJmsExecutor/><batchJmsEvents/>
      <authData id="mq" user="batch" password="{xor}Lyg="/>
      <jmsConnectionFactory id="batchConnectionFactory" containerAuthDataRef="mq">
        <properties.wmqJms queueManager="MQS1" hostName="127.0.0.1" port="${manager.port}"/>
      </jmsConnectionFactory>
      <jmsActivationSpec id="batchActivationSpec" authDataRef="mq">
        <properties.wmqJms queueManager="MQS1" transportType="BINDINGS"
          messageSelector="com_ibm_ws_batch_applicationName = 'app'"/>
      </jmsActivationSpec>
      <jmsQueue id="batchJobSubmissionQueue"><properties.wmqJms baseQueueName="JSR.BATCH.QUEUE"/></jmsQueue>`,
    files: { 'server.env': variables.join('') },
    applications: { app: { 'jobs/hello.xml': jobXml(STEP) } },
  });
  await server.fetch('/ibm/api/batch/jobinstances', { json: { applicationName: 'app', jobXMLName: 'hello' } });
  await server.printed(/ZBT9301W.*2538/);
  expect(await (await server.fetch('/ibm/api/batch/jobinstances/1')).json()).toMatchObject({
    instanceState: 'JMS_QUEUED',
  });
  await manager.restart();

  const event = await subscriber.next(new AbortController().signal);
  expect(JSON.parse(event.body)).toMatchObject({ instanceId: 1, batchStatus: 'COMPLETED' });
  expect((await server.stop()).code).toBe(0);
});
