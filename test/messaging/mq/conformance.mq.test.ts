import { afterAll, beforeAll } from 'vitest';
import { openMqBroker } from '../../../src/messaging/mq/open-mq-broker.js';
import { startQueueManager, type TestQueueManager } from '../../support/queue-manager.js';
import { brokerConformance } from '../broker-conformance.js';

for (const [binding, transportType] of [
  ['ibmmq', 'CLIENT'],
  ['addon', 'BINDINGS'],
]) {
  let manager: TestQueueManager;
  beforeAll(async () => {
    manager = await startQueueManager('MQS1', ['--backout-threshold', '3', '--backout-queue', 'POISON']);
  });
  afterAll(() => manager.stop());

  brokerConformance(`MQ through ${binding} in ${transportType} mode`, {
    open: () => openMqBroker({ ...manager.settings, binding, transportType }),
    backoutThreshold: 3,
    backoutQueue: () => 'POISON',
    async interrupt(whileDown) {
      await manager.kill();
      await whileDown();
      await manager.restart();
    },
  });
}
