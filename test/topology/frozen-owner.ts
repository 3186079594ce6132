import { existsSync, readFileSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { identify, isProvenDead } from '../../src/operator/processes.js';
import { startZbatch, zbatch } from '../support/cli.js';
import { connectTo } from '../support/database.js';
import { eventually } from '../support/eventually.js';

/**
 * Runs a job until its servant freezes at `fault`, and freezes its controller too. With `elsewhere`, the repository
 * then says that both run on another host, where no restart can end them.
 */
export async function freezeOwner(folder: string, args: string[], fault: string, { elsewhere }) {
  const env = { ZBATCH_FAULT: `${fault}:freeze`, ZBATCH_LEASE_MS: '500' };
  const owner = startZbatch(folder, ['run', ...args], env);
  const children = () => readFileSync(`/proc/${owner.child.pid}/task/${owner.child.pid}/children`, 'utf8');
  const isFrozen = (pid) => readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') T ');
  const servant = identify(Number(await eventually(() => children().match(/\d+/g)?.find(isFrozen), Boolean)));
  onTestFinished(() => void (isProvenDead(servant) || process.kill(servant.pid, 'SIGKILL')));

  // Holding the repository's lock keeps the controller from freezing with it.
  const repository = connectTo(`sqlite:${folder}/.zbatch/repository.db`);
  await repository.begin();
  owner.child.kill('SIGSTOP');
  await eventually(() => isFrozen(owner.child.pid), Boolean);
  for (const table of elsewhere ? ['EXECUTIONLEASE', 'SERVANTPROCESS'] : []) {
    await repository.execute(`UPDATE ${table} SET HOST = 'elsewhere'`);
  }
  await repository.commit();
  await eventually(
    async () => (await repository.query('SELECT EXPIRES FROM EXECUTIONLEASE'))[0].EXPIRES < Date.now(),
    Boolean,
  );

  return {
    servant,
    async replace() {
      expect(await zbatch(folder, ['restart', '1'])).toMatchObject({ code: 0 });
    },
    /** The servant gets to do all that it can before its controller wakes and would end it. */
    async wake() {
      if (!isProvenDead(servant)) {
        process.kill(servant.pid, 'SIGCONT');
        await eventually(() => existsSync(`${folder}/ended.${servant.pid}`), Boolean);
      }
      owner.child.kill('SIGCONT');
      expect((await owner.ended).code).toBe(1);
      expect((await zbatch(folder, ['status', '1', '--json'])).json()).toMatchObject({
        batchStatus: 'COMPLETED',
        earlierExecutions: [{ batchStatus: 'FAILED', error: expect.stringContaining('ZBT6116E') }],
      });
    },
  };
}
