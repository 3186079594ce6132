import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import { dispatchMessages } from '../../messages/catalogue/dispatch.js';
import { InvalidInputError } from '../../messages/errors.js';
import type { SubscriptionReport } from '../../operator/subscriptions.js';
import type { ExecutorReport } from '../../operator/topology-service.js';
import type { TopologyClient } from '../job-client.js';
import { withClient } from '../open-client.js';
import { type StateOptions, withStateOptions } from '../options.js';
import { formatTable, formatTime, printJson } from '../output.js';

const DRAIN_POLL_MS = 250;

interface TakeoverOptions extends StateOptions {
  readonly all?: boolean;
  readonly dryRun?: boolean;
}

const withTopology = <Result>(options: StateOptions, use: (topology: TopologyClient) => Promise<Result>) =>
  withClient(options, async (client) => use(await client.topology()));

export function addTopologyCommands(program: Command): void {
  withStateOptions(program.command('executors'))
    .description('list the executors, with their selectors, load and last heartbeat')
    .action(async (options: StateOptions) =>
      printExecutors(await withTopology(options, (topology) => topology.executors()), options),
    );

  withStateOptions(program.command('drain'))
    .description('have an executor finish its work and take no more')
    .argument('<server>', "the server's name or id")
    .option('--wait', 'return when its work has ended')
    .addOption(new Option('--undo', 'let it take work again').conflicts('wait'))
    .action(async (server: string, options: StateOptions & { wait?: boolean; undo?: boolean }) => {
      const executors = await withTopology(options, async (topology) => {
        const chosen = await topology.drain(server, !options.undo);
        return options.wait ? drained(topology, chosen) : chosen;
      });
      printExecutors(executors, options);
    });

  withStateOptions(program.command('takeover'))
    .description("after a disaster: fence a lost site's work, and make it restartable")
    .argument('[hosts...]', 'the lost hosts')
    .option('--all', "take over every host's work")
    .option('--dry-run', 'only list what would be taken over')
    .action(takeOver);

  withStateOptions(program.command('subscriptions'))
    .description('list the durable subscriptions to events, and whether a server still reads each')
    .action(async (options: StateOptions) =>
      printSubscriptions(await withTopology(options, (topology) => topology.subscriptions()), options),
    );

  withStateOptions(program.command('unsubscribe'))
    .description('remove a durable subscription that no server reads, with the events that it holds')
    .argument('<name>', "the subscription's name")
    .action(async (name: string, options: StateOptions) =>
      printSubscriptions(await withTopology(options, (topology) => topology.unsubscribe(name)), options),
    );
}

async function drained(topology: TopologyClient, chosen: readonly ExecutorReport[]): Promise<ExecutorReport[]> {
  for (;;) {
    const all = await topology.executors();
    const executors = all.filter(({ serverId }) => chosen.some((executor) => executor.serverId === serverId));
    if (executors.every(({ state }) => state !== 'draining')) return executors;
    await sleep(DRAIN_POLL_MS);
  }
}

function printExecutors(executors: readonly ExecutorReport[], { json }: StateOptions): void {
  const rows = executors.map(({ name, state, jobs, partitions, slots, lastHeartbeat, queue, selector }) => [
    name,
    state,
    `${jobs}/${slots}`,
    `${partitions}/${slots}`,
    formatTime(lastHeartbeat),
    queue,
    selector,
  ]);
  const head = ['Server', 'State', 'Jobs', 'Partitions', 'Last heartbeat', 'Queue', 'Selector'];
  if (json) printJson(executors);
  else console.log(rows.length === 0 ? 'No executors.' : formatTable(head, rows));
}

function printSubscriptions(subscriptions: readonly SubscriptionReport[], { json }: StateOptions): void {
  const rows = subscriptions.map(({ name, state, waiting, lastServed, broker, topic }) => [
    name,
    state,
    String(waiting ?? ''),
    formatTime(lastServed),
    broker,
    topic,
  ]);
  const head = ['Subscription', 'State', 'Events', 'Last served', 'Broker', 'Topic'];
  if (json) printJson(subscriptions);
  else console.log(rows.length === 0 ? 'No subscriptions.' : formatTable(head, rows));
}

async function takeOver(hosts: string[], options: TakeoverOptions): Promise<void> {
  const { all = false, dryRun = false } = options;
  if (all !== (hosts.length === 0)) throw new InvalidInputError(dispatchMessages.takeoverNeedsHosts());
  const taken = await withTopology(options, (topology) => topology.takeOver({ hosts, dryRun }));
  if (options.json) return printJson(taken);
  if (taken.length === 0) return console.log('No job was running there.');
  const rows = taken.map(({ instanceId, executionId, jobName, host }) => [
    String(instanceId),
    String(executionId),
    jobName,
    host,
  ]);
  console.log(formatTable(['Instance', 'Execution', 'Job', 'Host'], rows));
  console.log(dryRun ? '\nNothing is changed.' : '\nEach is FAILED. "zbatch restart INSTANCE" resumes one.');
}
