// Two dispatchers and three executors, which reach PostgreSQL and the queue manager over links that can be cut.
import { onTestFinished } from 'vitest';
import { resolveDatabase } from '../src/database/resolve-database.js';
import { cuttableLink } from '../test/support/cuttable-link.js';
import { tempFolder } from '../test/support/folders.js';
import { startPostgres } from '../test/support/postgres.js';
import { startQueueManager } from '../test/support/queue-manager.js';
import { runServer, serverFolder } from '../test/support/server.js';
import { application } from './application.js';

export const LEASE_MS = 5000;

export type Site = Awaited<ReturnType<typeof startSite>>;
export type Member = Site['executors'][number];

/** A server that keeps its folder through any number of deaths. */
async function member(place: ReturnType<typeof serverFolder>) {
  const start = async () => void Object.assign(self, { process: await runServer(place) });
  const self = { name: place.name, folder: place.folder, process: await runServer(place), start };
  return self;
}

export async function startSite(broker: 'mq' | 'database') {
  const [postgres, queueManager] = await Promise.all([startPostgres(), startQueueManager()]);
  onTestFinished(() => Promise.all([postgres.stop(), queueManager.stop()]));
  const links = { database: await cuttableLink(postgres.port), queue: await cuttableLink(queueManager.port) };
  const urls = { repository: await postgres.newDatabase(), data: await postgres.newDatabase() };
  const overLink = (url: string) => url.replace(`:${postgres.port}/`, `:${links.database.port}/`);

  async function query(database: keyof typeof urls, sql: string) {
    const connection = resolveDatabase(urls[database], '.').connect();
    return connection.query(sql).finally(() => connection.close());
  }
  await query('data', 'CREATE TABLE copied (job INTEGER, n INTEGER)');

  const workFolder = tempFolder();
  const mq = (more: string) => (broker === 'mq' ? `<properties.wmqJms ${more}/>` : '');
  const address = `queueManager="${queueManager.name}" hostName="127.0.0.1" port="${links.queue.port}"`;
  // An executor is a dispatcher too, so that the partitions of its jobs go to the queue.
  const dispatcher = `<batchPersistence jobStoreRef="store"/>
    <databaseStore id="store" dataSourceRef="repository" tablePrefix=""/>
    <dataSource id="repository" url="${overLink(urls.repository)}"/>
    <jmsConnectionFactory id="batchConnectionFactory">${mq(address)}</jmsConnectionFactory>
    <jmsQueue id="batchJobSubmissionQueue">${mq('baseQueueName="WORK"')}</jmsQueue>
    <batchJmsDispatcher/><batchJmsEvents/>
    <zbatch lease="${LEASE_MS}ms" autoRestart="5"><grant application="app" workFolder="${workFolder}"/></zbatch>`;
  const executor = `${dispatcher}<batchJmsExecutor/>
    <jmsActivationSpec id="batchActivationSpec" maxEndpoints="2">${mq(address)}</jmsActivationSpec>
    <dataSource jndiName="jdbc/data" url="${overLink(urls.data)}"/>`;

  const env = queueManager.environment;
  const start = (names: string[], setup) =>
    Promise.all(names.map((name) => member(serverFolder({ name, env, ...setup }))));
  const [dispatchers, executors] = await Promise.all([
    start(['dispatcher1', 'dispatcher2'], { xml: dispatcher }),
    start(['executor1', 'executor2', 'executor3'], { xml: executor, applications: { app: application } }),
  ]);
  return { postgres, queueManager, links, dispatchers, executors, workFolder, query };
}
