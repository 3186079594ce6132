import { join } from 'node:path';
import { expect, it } from 'vitest';
import { formatDiagnostic } from '../../../src/job/diagnostic.js';
import { openRepository } from '../../../src/repository/open-repository.js';
import { readConfig } from '../../../src/server/config/read-config.js';
import { openMessaging } from '../../../src/server/messaging.js';
import { serverFolder } from '../../support/server.js';

const read = (xml: string) => readConfig(join(serverFolder({ xml }).folder, 'server.xml'));
const faultsOf = (xml: string) => read(xml).diagnostics.map(formatDiagnostic).join('\n');

function messagingOf(xml: string) {
  expect(faultsOf(xml)).toBe('');
  return read(xml).config.messaging;
}

const BARE = '<batchJmsDispatcher/><batchJmsExecutor/><batchJmsEvents/>';
const MQ = `transportType="CLIENT" channel="BATCH.SVRCONN" port="1415" queueManager="QM1"`;
const eventsThrough = (attributes: string) => `<batchJmsEvents/>
  <jmsConnectionFactory id="batchConnectionFactory"><properties.wmqJms ${attributes}/></jmsConnectionFactory>`;

it('takes bare elements for the database, and opens it once', async () => {
  const settings = messagingOf(BARE);
  expect(settings).toEqual({
    dispatcher: { broker: 'database', queue: 'batchJobSubmissionQueue' },
    executors: [{ broker: 'database', queue: 'batchJobSubmissionQueue', operationGroups: [] }],
    events: { broker: 'database', topicRoot: 'batch' },
    activations: [],
    wsgrid: [],
  });
  const repository = await openRepository('sqlite::memory:');
  const { dispatcher, executors, events, database, close } = openMessaging(settings, repository);
  expect(new Set([dispatcher.broker, executors[0].broker, events.broker, database]).size).toBe(1);
  await close().then(repository.close);
});

it('reads a selector and a limit for the database', () => {
  const xml = `<batchJmsExecutor activationSpecRef="night" queueRef="NIGHT"/><jmsQueue id="NIGHT"/>
    <jmsActivationSpec id="night" maxEndpoints="3" messageSelector="region = 'EU'"/>`;
  expect(messagingOf(xml).executors).toMatchObject([
    { broker: 'database', queue: 'NIGHT', selector: "region = 'EU'", concurrency: 3 },
  ]);
});

it('reads IBM MQ, with equal settings however they are spelled', () => {
  const { dispatcher, executors, events, activations } = messagingOf(`${BARE}
    <jmsConnectionFactory id="batchConnectionFactory"><properties.wmqJms hostname="127.0.0.1" ${MQ}/></jmsConnectionFactory>
    <jmsQueue id="batchJobSubmissionQueue"><properties.wmqJms baseQueueName="BATCH.Q" priority="QDEF"/></jmsQueue>
    <jmsActivationSpec id="batchActivationSpec">
      <properties.wmqJms destinationRef="batchJobSubmissionQueue" maxPoolDepth="1" hostName="127.0.0.1" ${MQ}
        messageSelector="a = 'x'
          OR a = 'y'"/>
    </jmsActivationSpec>
    <jmsTopic id="logs"><properties.wmqJms baseTopicName="batch/#"/></jmsTopic>
    <authData id="login" user="monitor" password="{xor}Lyg="/>
    <jmsActivationSpec id="Monitor-1.0/Logs" authDataRef="login">
      <properties.wmqJms destinationRef="logs" transportType="BINDINGS" queueManager="QM1"/>
    </jmsActivationSpec>`);
  const broker = {
    queueManager: 'QM1',
    transportType: 'CLIENT',
    host: '127.0.0.1',
    port: 1415,
    channel: 'BATCH.SVRCONN',
  };
  expect([dispatcher, events]).toEqual([
    { broker, queue: 'BATCH.Q' },
    { broker, topicRoot: 'batch' },
  ]);
  expect(executors).toMatchObject([
    { broker, queue: 'BATCH.Q', concurrency: 1, selector: expect.stringMatching(/OR/) },
  ]);
  expect(activations).toEqual([
    {
      application: 'Monitor-1.0',
      subscriber: 'Logs',
      broker: { queueManager: 'QM1', transportType: 'BINDINGS', user: 'monitor', password: 'pw' },
      topic: 'batch/#',
      isDurable: true,
      starts: true,
    },
  ]);
});

it.each([
  ['', ''],
  ['site/batch/', 'site/batch'],
])('reads the topic root "%s"', (written, root) => {
  expect(messagingOf(`<batchJmsEvents topicRoot="${written}"/>`).events.topicRoot).toBe(root);
});

it.each([
  ['<batchJmsExecutor/>\n<jmsActivationSpec id="batchActivationSpec" messageSelector="a = "/>', /xml:3.*ZBT9001E/],
  ['<batchJmsEvents topicRoot="batch/#"/>', /topicRoot.*no # or \+/],
  ['<batchJmsEvents connectionFactoryRef="missing"/>', /ZBT7113E/],
  ['<batchJmsDispatcher queueRef="q"/><jmsQueue id="q"><properties.wmqJms baseQueueName="Q"/></jmsQueue>', /ZBT9210E/],
  ['<jmsConnectionFactory id="f"><properties.wmqJms queueManger="QM1"/></jmsConnectionFactory>', /queueManager/],
  ['<jmsConnectionFactory id="f"><properties.wmqJMS queueManager="QM1"/></jmsConnectionFactory>', /wmqJms/],
  ['<batchJmsExecutor/><jmsActivationSpec id="batchActivationSpec" autoStart="false"/>', /ZBT9211W/],
  [eventsThrough('sslPeerName="CN=QM1"'), /xml:3.*ZBT9012E.*sslPeerName.*sslCipherSuite/],
  [eventsThrough('port="70000"'), /xml:3.*ZBT9012E.*port/],
  [eventsThrough('backoutQueue="a b"'), /xml:3.*ZBT9012E.*backoutQueue/],
  [eventsThrough('ccdtURL="file:///channels.json"'), /xml:3.*ZBT7121W.*ccdtURL/],
  ['<jmsActivationSpec id="stray"/>', /ZBT9212W/],
])('names the fault in %s', (xml, fault) => {
  expect(faultsOf(xml)).toMatch(fault);
});
