// The payment-queue example, killed with SIGKILL on each side of both commits. One instance takes all the faults.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runArgs } from '../support/card-posting.js';
import { zbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { projectRoot, tempFolder } from '../support/folders.js';
import { numbers } from '../support/jobs.js';
import { useQueues } from '../support/queues.js';

const mq = useQueues();
const JOBS = join(projectRoot, 'examples/payment-queue/jobs');
const RESTART = ['restart', '1', '--json'];
const payments = (count: number) =>
  numbers(count).map((id) => JSON.stringify({ id, account: 'A', amount: `${id}.10` }));

function site(files = {}) {
  const cwd = tempFolder(files);
  const run = (args: string[], fault = '') => zbatch(cwd, args, { MQ_PORT: `${mq.manager.port}`, ZBATCH_FAULT: fault });
  async function killed(args: string[], fault: string) {
    const { signal, stderr } = await run(args, fault);
    expect(`${signal} ${stderr}`).toContain('SIGKILL');
  }
  return { cwd, run, killed };
}

test('each committed line is sent once, though the receiver takes messages between the crashes', async () => {
  const { run, killed } = site({
    'in.csv': `id,account,amount\n${numbers(22)
      .map((id) => `${id},A,${id}.10\n`)
      .join('')}`,
  });
  const received = [];
  const receive = async () => received.push(...(await mq.drain('PAYMENTS')));

  // The second chunk has committed, and is not sent.
  await killed(runArgs(join(JOBS, 'send-payments.xml'), { input: 'in.csv', chunkSize: 5 }), 'after-commit:2:both');
  expect(await receive()).toBe(5);
  // The restart sends it, and the third chunk never commits.
  await killed(RESTART, 'before-commit:1');
  expect(await receive()).toBe(10);
  // The third is sent, and the checkpoint still has it in its outbox.
  await killed(RESTART, 'before-flush:2');
  expect(await receive()).toBe(15);
  await mq.manager.restart();
  // The last outbox has been emptied, and the marker is still there.
  await killed(RESTART, 'after-commit:3');
  expect((await run(RESTART)).json().batchStatus).toBe('COMPLETED');
  await receive();

  expect(received.map(({ data }) => data.toString())).toEqual(payments(22));
  const ids = received.map(({ messageId }) => messageId);
  expect(ids.map((id) => Number(id.readBigUInt64BE(16)))).toEqual(numbers(22));
  expect(new Set(ids.map((id) => id.toString('hex', 0, 16))).size).toBe(1);
  expect(await mq.texts('ZBATCH.SYNC')).toEqual([]);
});

test('each message is booked or rejected once, even if all have the same id', async () => {
  const { cwd, run, killed } = site();
  const bodies = payments(21);
  await mq.put('PAYMENTS', [...bodies.slice(0, 6), '{"id":', ...bodies.slice(6)], { messageId: Buffer.alloc(24, 7) });

  // The table's step commits once. Then the second chunk, with the reject, is booked and goes back to the queue.
  await killed(runArgs(join(JOBS, 'book-payments.xml'), { chunkSize: 5 }), 'after-commit:3:both');
  await killed(RESTART, 'before-commit:1');
  // The third has left the queue, and the checkpoint still has its receipts.
  await killed(RESTART, 'before-flush:2');
  expect((await run(RESTART)).json().batchStatus).toBe('COMPLETED');

  const rows = await connectTo(`sqlite:${join(cwd, 'ledger.db')}`).query('SELECT id, account, amount FROM payment');
  expect(rows.map((row) => JSON.stringify(row))).toEqual(bodies);
  expect((await run(['rejects', '1', '--json'])).json()).toMatchObject([{ recordNumber: 7, raw: '{"id":' }]);
  expect((await run(['logs', '2'])).stdout + (await run(['logs', '1'])).stdout).toContain('ZBT9133I: 5 messages');
  expect([await mq.texts('PAYMENTS'), await mq.texts('ZBATCH.SYNC')]).toEqual([[], []]);
});
