import { afterAll, beforeAll, vi } from 'vitest';
import { Link } from '../../src/messaging/mq/link.js';
import { startQueueManager, type TestQueueManager } from './queue-manager.js';

const USUAL = { format: 'MQSTR', encoding: 0x111, ccsid: 1208, priority: 4, persistence: 1, expiry: -1 };
const NO_ID = Buffer.alloc(24);

/** One queue manager for a file, and another program's view of its queues. Jobs in this process can reach it. */
export function useQueues(args: string[] = []) {
  let manager: TestQueueManager;
  let link: Link;
  beforeAll(async () => {
    manager = await startQueueManager('MQS1', args);
    link = new Link(manager.settings);
    for (const [name, value] of Object.entries(manager.environment)) vi.stubEnv(name, value);
  });
  afterAll(async () => {
    vi.unstubAllEnvs();
    await link.close();
    await manager.stop();
  });

  /** Takes messages off the queue, all of them unless `most` is given. */
  async function drain(queue: string, most = Infinity) {
    const messages = [];
    await link.call('listen', { queue });
    while (messages.length < most) {
      const message = await link.call('get', 0);
      if (!message) break;
      messages.push(message);
      await link.call('acknowledge');
    }
    await link.call('disconnect');
    return messages;
  }

  return {
    get manager() {
      return manager;
    },
    /** A stream's properties. Its markers go to QUEUE.SYNC. */
    on: (queue: string, more = {}) => ({
      queue,
      syncQueue: `${queue}.SYNC`,
      host: '127.0.0.1',
      port: manager.port,
      ...more,
    }),
    put(queue: string, bodies: unknown[], fields = {}) {
      const bytesOf = (body) => (body instanceof Buffer ? body : Buffer.from(String(body)));
      const shared = { queue, ...USUAL, messageId: NO_ID, correlationId: NO_ID, ...fields };
      return link.call(
        'put',
        bodies.map((body) => ({ ...shared, data: bytesOf(body) })),
      );
    },
    drain,
    texts: async (queue: string, most?: number) => (await drain(queue, most)).map(({ data }) => data.toString()),
  };
}
