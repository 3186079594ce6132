// The card-posting job, killed from outside at moments that nothing in it chose.
import { mkdirSync, statSync, watch } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { childrenOf } from '../../scripts/process-tree.mjs';
import { useCleanRun } from '../support/card-posting.js';
import { startZbatch, zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';

const KILLS = 12;
const SEED = Number(process.env.KILL_SEED ?? 1);
const VICTIMS = ['servant', 'controller', 'both'];
const RESTART = ['restart', '1', '--json'];

const day = useCleanRun(8000, 40);
const rejectBytes = (output: string) => statSync(join(output, 'rejects.ebcdic'), { throwIfNoEntry: false })?.size ?? 0;

function killIfAlive(pid: number) {
  try {
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

/** Kills `victim` at the given write to the output folder, counted from when the rejects file has `bytes`. */
async function runAndKill(cwd: string, args: string[], { victim, bytes, writes }) {
  const output = join(cwd, 'out');
  const { child, ended } = startZbatch(cwd, args);
  let servants: number[] | undefined;
  let seen = 0;
  const watcher = watch(output, () => {
    servants ??= childrenOf(child.pid).map(({ pid }) => pid);
    if (rejectBytes(output) < bytes || ++seen !== writes) return;
    if (victim !== 'servant') child.kill('SIGKILL');
    if (victim !== 'controller') servants.forEach(killIfAlive);
  });
  return ended.finally(() => watcher.close());
}

test(`after ${KILLS} kills at random moments (seed ${SEED}), the job ends as a clean run`, async () => {
  const writes = fc.sample(fc.noBias(fc.integer({ min: 1, max: 200 })), { seed: SEED, numRuns: KILLS });
  let kills = 0;
  // On a busy machine the job can outrun a kill. Then a new instance takes those that are left.
  while (kills < KILLS) {
    const cwd = tempFolder();
    mkdirSync(join(cwd, 'out'));
    let result: Awaited<ReturnType<typeof zbatch>> | undefined;
    for (let round = 0; kills < KILLS; round++, kills++) {
      // The first two come during the loads, and the rest are spread over the posting.
      const bytes = (rejectBytes(day.output) * (round - 1)) / KILLS;
      const plan = { victim: VICTIMS[kills % VICTIMS.length], bytes, writes: writes[kills] };
      result = await runAndKill(cwd, round === 0 ? day.args() : RESTART, plan);
      if (result.signal === null && result.code !== 1) break;
      if (result.code === 1) expect(result.stderr).toContain('SIGKILL');
    }
    if (kills === KILLS) result = await zbatch(cwd, RESTART);
    // A controller that is killed just after it has recorded the end leaves nothing to restart.
    if (result.code === 2) result = await zbatch(cwd, ['status', '1', '--json']);
    day.expectCleanResult(cwd, result);
  }
});
