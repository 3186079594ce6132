// Each mishap also mends what it broke, as the site's own automation would.
import { setTimeout as sleep } from 'node:timers/promises';
import { childrenOf } from '../scripts/process-tree.mjs';
import { LEASE_MS, type Member, type Site } from './site.js';

/** Gives a seeded whole number below its argument. */
export type Dice = (limit: number) => number;

export const pick = <Item>(items: readonly Item[], roll: Dice): Item => items[roll(items.length)];

const childrenPids = ({ process }: Member) => childrenOf(process.child.pid).map(({ pid }) => pid);
const wholeTree = (server: Member) => [server.process.child.pid, ...childrenPids(server)];

function signal(pids: readonly number[], name: NodeJS.Signals) {
  for (const pid of pids) {
    try {
      process.kill(pid, name);
    } catch (error) {
      if (error.code !== 'ESRCH') throw error;
    }
  }
}

async function kill(server: Member, pids: readonly number[]) {
  signal(pids, 'SIGKILL');
  await server.process.ended;
  await server.start();
}

async function freeze(pids: readonly number[], ms: number) {
  signal(pids, 'SIGSTOP');
  await sleep(ms);
  signal(pids, 'SIGCONT');
}

const pastLease = (roll: Dice) => LEASE_MS * 1.5 + roll(LEASE_MS);

export const MISHAPS: Record<string, (site: Site, roll: Dice) => Promise<unknown>> = {
  'kill an executor': ({ executors }, roll) => {
    const server = pick(executors, roll);
    return kill(server, roll(2) ? wholeTree(server) : [server.process.child.pid]);
  },
  "kill an executor's servants and MQ links": async ({ executors }, roll) =>
    signal(childrenPids(pick(executors, roll)), 'SIGKILL'),
  'freeze an executor past its lease': ({ executors }, roll) => {
    const server = pick(executors, roll);
    return freeze(roll(3) ? wholeTree(server) : [server.process.child.pid], pastLease(roll));
  },
  'kill a dispatcher': ({ dispatchers }, roll) => {
    const server = pick(dispatchers, roll);
    return kill(server, wholeTree(server));
  },
  'freeze a dispatcher': ({ dispatchers }, roll) => freeze(wholeTree(pick(dispatchers, roll)), roll(LEASE_MS * 1.5)),
  'restart the database': async ({ postgres }, roll) => {
    await postgres.crash();
    await sleep(roll(LEASE_MS * 1.5));
    await postgres.start();
  },
  'restart the queue manager': async ({ queueManager }, roll) => {
    await queueManager.kill();
    await sleep(roll(2000));
    await queueManager.restart();
  },
  'cut every connection': async ({ links }, roll) => {
    for (let times = 1 + roll(3); times > 0; times--) {
      links.database.cut();
      links.queue.cut();
      await sleep(roll(300));
    }
  },
};
