import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { writeFiles } from '../../support/folders.js';
import { adapterXml, startAdapterServer, startZosClient } from '../../support/local-adapter.js';
import { startQueueManager } from '../../support/queue-manager.js';

test('a wait on the queue manager asks the server nothing, heeds signals, and outlives the queue manager', async () => {
  const queueManager = await startQueueManager();
  onTestFinished(queueManager.stop);
  const events = `<batchJmsEvents topicRoot="night" connectionFactoryRef="mq"/>
    <jmsConnectionFactory id="mq"><properties.wmqJms queueManager="MQS1" hostName="127.0.0.1" port="${queueManager.port}"/></jmsConnectionFactory>`;
  const server = await startAdapterServer({ xml: adapterXml() + events, env: queueManager.environment });
  const start = (command: string, name = 'MQS1') =>
    startZosClient(server, `${command} --wait --verbose --pollingInterval_s=0 --queueManagerName=${name}`);
  const submit = (mode: string, name?: string) =>
    start(`submit --applicationName=Native --jobXMLName=act --jobParameter=mode=${mode}`, name);
  async function waiting(client: ReturnType<typeof start>) {
    while (!/CWWKY0108I|The program ended/.test(await client.nextLine()));
    return client;
  }

  expect(await submit('none', 'OTHER').ended).toMatchObject({
    code: 255,
    stderr: expect.stringContaining('MQCONN failed with reason 2058'),
  });
  const [first, second] = [await waiting(submit('wait')), await waiting(submit('wait --stopOnShutdown'))];
  second.child.kill('SIGINT');
  expect(await second.ended).toMatchObject({ code: 130, stderr: '' });
  await server.fetch('/api/v1/executions/2?wait=100');
  expect((await start('stop --jobInstanceId=1').ended).code).toBe(33);
  const stopped = await first.ended;
  expect(stopped.stderr).toBe('');
  expect([stopped.code, stopped.stdout.match(/CWWKY0108I/g).length]).toEqual([33, 1]);
  expect(stopped.stdout).toMatch(/"com.ibm.ws.batch.events.correlationId":"[0-9a-f]{48}"/);

  const ownId = "--jobParameter=com_ibm_ws_batch_events_correlationId=it's";
  expect((await start(`restart --jobInstanceId=1 --jobParameter=mode=fail ${ownId}`).ended).code).toBe(34);

  const held = await waiting(submit('hold'));
  await queueManager.kill();
  writeFiles(join(server.folder, 'work/Native'), { go: '' });
  expect(await held.ended).toMatchObject({
    code: 35,
    stderr: expect.stringContaining('MQGET failed with reason 2009'),
  });
});
