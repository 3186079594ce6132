import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatDiagnostic } from '../../../src/job/diagnostic.js';
import { readConfig } from '../../../src/server/config/read-config.js';
import { serverFolder } from '../../support/server.js';

const RESOURCES = `
  <jmsConnectionFactory id="batchConnectionFactory"><properties.wmqJms queueManager="MQS1" transportType="BINDINGS"/></jmsConnectionFactory>
  <jmsQueue id="in"><properties.wmqJms baseQueueName="WASIQ"/></jmsQueue>
  <jmsQueue id="out"><properties.wmqJms baseQueueName="WASOQ"/></jmsQueue>
  <jmsQueue id="plain"/>`;
const wsgrid = (input = 'in', output = 'out', more = 'submitter="TWS"') =>
  `<batchWSGrid inputQueueRef="${input}" outputQueueRef="${output}" ${more}/>`;
const read = (xml: string) => readConfig(join(serverFolder({ xml: RESOURCES + xml }).folder, 'server.xml'));

test('a pair of queues has one submitter', () => {
  expect(read(wsgrid()).config.messaging.wsgrid).toMatchObject([
    { broker: { queueManager: 'MQS1' }, inputQueue: 'WASIQ', outputQueue: 'WASOQ', submitter: 'TWS' },
  ]);
});

test.each([
  ['no submitter', wsgrid('in', 'out', ''), 'submitter'],
  ['a queue that is not on MQ', wsgrid('plain'), 'ZBT8620E'],
  ['one queue for both ways', wsgrid('in', 'in'), 'ZBT8621E'],
  ['a queue that two submitters share', wsgrid() + wsgrid('in', 'out', 'submitter="root"'), 'ZBT8621E'],
  ["the dispatcher's queue", `<batchJmsDispatcher queueRef="in"/>${wsgrid()}`, 'ZBT8621E'],
])('refused: %s', (_, xml, fault) => {
  const { config, diagnostics } = read(xml);
  expect([config, diagnostics.map(formatDiagnostic).join()]).toEqual([undefined, expect.stringContaining(fault)]);
});
