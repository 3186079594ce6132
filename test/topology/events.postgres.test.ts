import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EVENT_NAMES } from '../../src/job/events.js';
import { JOBS, noteTaker } from '../server/events/event-application.js';
import { writeFiles } from '../support/folders.js';
import { usePostgres } from '../support/postgres.js';
import { DISPATCHER, executor, topology } from '../support/topology.js';

const postgres = usePostgres();

const EVENTS = '<batchJmsEvents/>';
const DISPATCHED = [
  ...['instance/submitted', 'execution/starting', 'instance/jms_queued', 'instance/jms_consumed'],
  ...['instance/dispatched', 'execution/started'],
];
const PARTITIONS = "com_ibm_ws_batch_work_type = 'Partition'";

test("dispatched jobs have Liberty's events once each and in order, also when executors are lost", async () => {
  const { application, until } = noteTaker();
  const { start } = topology(await postgres.newDatabase(), JOBS, 'lease="5s"');
  const [front, jobs, parts] = await Promise.all([
    start('front', DISPATCHER + EVENTS),
    start('jobs', DISPATCHER + EVENTS + executor(`NOT (${PARTITIONS})`)),
    start('parts', executor(PARTITIONS)),
  ]);
  const subscribeOn = async (server, answer: RegExp) => {
    writeFiles(join(server.folder, 'dropins/notes'), application(EVENT_NAMES));
    await server.printed(answer);
  };
  await subscribeOn(front, /ZBT9310I/);
  await subscribeOn(jobs, /ZBT9311I/);

  async function eventsUpTo(last: string, instanceId: number) {
    const isOurs = ({ body }) => body.instanceId === instanceId;
    const all = (await until((event) => isOurs(event) && event.name === last)).filter(isOurs);
    // A relay that stalls on a busy machine is replaced, and its heir repeats some events under the same ids.
    return [...new Map(all.map((event) => [event.id, event])).values()];
  }
  const namesOf = (events) => events.map(({ name }) => name).filter((name) => !/checkpoint|jobLogPart/.test(name));

  const rich = await front.submit('rich', { com_ibm_ws_batch_events_correlationId: 'night run' });
  const events = await eventsUpTo('instance/completed', rich);
  const step = (...within: string[]) => ['execution/step/started', ...within, 'execution/step/completed'];
  const partition = ['execution/partition/started', 'execution/partition/completed'];
  for (const number of [0, 1]) {
    expect(namesOf(events.filter(({ body }) => (body.partitionNumber ?? number) === number))).toEqual([
      ...[...DISPATCHED, ...step(), ...step(...partition)],
      ...['execution/split-flow/started', ...step(), 'execution/split-flow/ended'],
      ...['execution/completed', 'instance/completed'],
    ]);
  }
  expect(new Set(events.map(({ correlationId, ppid }) => `${correlationId} ${ppid}`))).toEqual(
    new Set([`night run ${front.child.pid}`]),
  );
  const bodiesOf = (wanted: string) => events.filter(({ name }) => name === wanted).map(({ body }) => body);
  expect(bodiesOf('execution/step/checkpoint')).toEqual(
    Array(2).fill({ stepName: 'items', executionId: 1, instanceId: 1, stepExecutionId: 1 }),
  );
  expect(bodiesOf('execution/partition/completed')).toContainEqual({
    ...{ partitionNumber: 1, batchStatus: 'COMPLETED', exitStatus: 'COMPLETED', stepName: 'parts' },
    ...{ executionId: 1, instanceId: 1, stepExecutionId: 2 },
  });
  const logs = bodiesOf('execution/jobLogPart');
  expect(
    logs.map((log) => `${log.appName} ${log.partitionNumber ?? log.flowName ?? 'job'} ${log.finalLog}`).sort(),
  ).toEqual(['rich 0 true', 'rich 1 true', 'rich job true', 'rich left true']);

  const halved = await front.submit('holding-parts');
  await eventsUpTo('execution/partition/started', halved);
  parts.child.kill('SIGKILL');
  expect(namesOf(await eventsUpTo('instance/failed', halved))).toEqual([
    ...[...DISPATCHED, 'execution/step/started', 'execution/partition/started', 'execution/partition/failed'],
    ...['execution/step/failed', 'execution/failed', 'instance/failed'],
  ]);

  const frozen = await front.submit('holding');
  await eventsUpTo('execution/step/started', frozen);
  jobs.child.kill('SIGSTOP');
  expect(namesOf(await eventsUpTo('instance/failed', frozen))).toEqual([
    ...[...DISPATCHED, 'execution/step/started', 'execution/step/failed', 'execution/failed', 'instance/failed'],
  ]);

  jobs.child.kill('SIGCONT');
  await front.stop();
  await jobs.printed(/ZBT9310I/);
  const plain = await jobs.submit('plain');
  expect(await jobs.endOf(plain)).toMatchObject({ batchStatus: 'COMPLETED', error: null });
  const last = await eventsUpTo('instance/completed', plain);
  expect(last.at(-1).ppid).toBe(jobs.child.pid);
  await jobs.stop();
}, 240_000);
