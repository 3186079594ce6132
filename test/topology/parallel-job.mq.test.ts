import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { EACH_ONCE, INDEX, jobWith, stage } from '../support/parallel-application.js';
import { startQueueManager } from '../support/queue-manager.js';
import { DISPATCHER, topology } from '../support/topology.js';
import { props } from '../support/xjcl.js';

const ROLLBACK = 'rollBack true, afterCompletion ROLLBACK';
const COMMIT = 'beforeCompletion, afterCompletion COMMIT';

/** Where each executor is killed, and the callbacks that it has made by then. */
const STAGES = [
  ['begin', 'parameterize, begin'],
  ['rollBack true', 'rollBack true'],
  ['-analyze A1,A2', `${ROLLBACK}, parameterize, begin`],
  ['beforeCompletion', `${ROLLBACK}, begin, beforeCompletion`],
  ['afterCompletion COMMIT', `${ROLLBACK}, begin, ${COMMIT}`],
] as const;

test('2.8 over MQ, a parallel job whose executor is killed at each stage loses and doubles nothing', async () => {
  const manager = await startQueueManager('MQS1');
  onTestFinished(manager.stop);
  const connection = `<properties.wmqJms queueManager="MQS1" hostName="127.0.0.1" port="${manager.port}"/>`;
  const mq = `<jmsConnectionFactory id="batchConnectionFactory">${connection}</jmsConnectionFactory>
    <jmsQueue id="batchJobSubmissionQueue"><properties.wmqJms baseQueueName="JSR.BATCH.QUEUE"/></jmsQueue>`;
  const executor = `${mq}<batchJmsExecutor/><jmsActivationSpec id="batchActivationSpec">${connection}</jmsActivationSpec>`;
  const application = { 'index.mjs': INDEX, 'jobs/job.xml': jobWith({}, '', props({ 'zbatch.autoRestart': 9 })) };
  const { start, workFolder } = topology(
    `sqlite:${join(tempFolder(), 'jobs.db')}`,
    application,
    '',
    manager.environment,
  );
  const job = stage(workFolder);
  const front = await start('front', DISPATCHER + mq);
  const id = await front.submit('job');

  for (const [index, [call, callbacks]] of STAGES.entries()) {
    job.hold(call);
    const doomed = await start(`doomed${index}`, executor);
    await job.reached(call);
    doomed.child.kill('SIGKILL');
    await front.until(id, ({ earlierExecutions }) => earlierExecutions.length > index);
    expect(job.synchronized()).toBe(callbacks);
    job.release(call);
  }
  await start('last', executor);
  const { subJobs } = await front.until(id, ({ lifeCycle }) => lifeCycle.state === 'ended');
  expect(subJobs).toMatchObject(Array(2).fill({ batchStatus: 'COMPLETED' }));
  expect([job.synchronized(), await job.books()]).toEqual(['afterCompletion COMMIT', EACH_ONCE]);
}, 400_000);
