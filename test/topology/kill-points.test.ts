// The card-posting job, killed at each named point. One instance takes many faults, each in a restart of the last.
import { expect, test, vi } from 'vitest';
import { childrenOf, processStatus } from '../../scripts/process-tree.mjs';
import { FAULT_POINTS } from '../../src/engine/fault-points.js';
import { useCleanRun } from '../support/card-posting.js';
import { startZbatch, zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

const day = useCleanRun(6000, 50);
const RESTART = ['restart', '1', '--json'];

// A count starts again with each execution. The posting is the sixth step, after 39 chunks of loading.
const chains = {
  'through the posting and the report': [
    'step-started:6:both',
    'claimed:1:servant',
    'opened:1:both',
    'before-flush:3:servant',
    'after-flush:3:both',
    'before-commit:3:servant',
    'after-commit:3:both',
    'closed:1:servant',
    'finished:1:both',
    'before-commit:1:servant',
    'step-ended:1:both',
    'job-ended:1:servant',
  ],
  'through the set-up, the loads and the repository’s copy': [
    'before-commit:1:both',
    'after-commit:1:servant',
    'before-copy:1:servant',
    'after-copy:1:both',
    'step-ended:1:servant',
    'after-commit:30:servant',
    'before-copy:1:both',
  ],
  'with the servant left running': ['after-flush:41:controller', 'after-commit:2:controller', 'job-ended:1:controller'],
};

test('the chains cover every fault point', () => {
  const points = Object.values(chains).flatMap((faults) => faults.map((fault) => fault.split(':')[0]));
  expect(new Set(points)).toEqual(new Set(FAULT_POINTS));
});

test.each(Object.entries(chains))('killed again and again %s, the job ends as a clean run', async (_, faults) => {
  const cwd = tempFolder();
  for (const [index, fault] of faults.entries()) {
    const { code, signal, stderr } = await zbatch(cwd, index === 0 ? day.args() : RESTART, { ZBATCH_FAULT: fault });
    if (fault.endsWith('servant'))
      expect([fault, code, stderr]).toEqual([fault, 1, expect.stringContaining('SIGKILL')]);
    else expect(signal, `${fault}: ${stderr}`).toBe('SIGKILL');
  }
  day.expectCleanResult(cwd, await zbatch(cwd, RESTART));
});

test('a restart ends a frozen servant that holds the database’s lock', async ({ onTestFinished }) => {
  const cwd = tempFolder();
  const { child, ended } = startZbatch(cwd, day.args(), { ZBATCH_FAULT: 'before-commit:60:freeze' });
  const { pid } = await vi.waitUntil(() => childrenOf(child.pid).find(({ isFrozen }) => isFrozen), {
    timeout: 100_000,
  });
  onTestFinished(() => void (processStatus(pid)?.isFrozen && process.kill(pid, 'SIGKILL')));
  child.kill('SIGKILL');
  await ended;

  day.expectCleanResult(cwd, await zbatch(cwd, RESTART));
  expect(processStatus(pid)?.isFrozen).not.toBe(true);
});
