import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { zbatchScript } from '../support/cli.js';
import { tempFolder, writeFiles } from '../support/folders.js';

const JOB = `import { setTimeout as sleep } from 'node:timers/promises';
  import { existsSync } from 'node:fs';
  import * as z from 'zbatch';
  const copy = (id: string, pause: number) => z.step(id).read(z.textReader, { path: 'in.txt' })
    .map((line) => (pause ? sleep(pause, line) : line)).write(z.textWriter, { path: id }).itemCount(5000);
  const process = async () => { console.log('waiting for the file'); while (!existsSync('go')) await sleep(10); };
  export default z.job('nightly').steps(
    copy('quick', 0), z.step('wait').batchlet(() => ({ process })), copy('reconcile-accounts-with-the-ledger', 20));`;

test('a terminal shows each running step, with rate and time left, and Ctrl-C leaves a table', async () => {
  const folder = tempFolder({ 'nightly.ts': JOB, 'in.txt': 'line\n'.repeat(20_000) });
  const tmux = (...args: string[]) =>
    execFileSync('tmux', ['-u', '-S', join(folder, 'socket'), '-f', '/dev/null', ...args], { encoding: 'utf8' });
  const command = ['sh', '-c', 'trap : INT; "$@"; read _', 'sh', process.execPath, zbatchScript, 'run', 'nightly.ts'];
  tmux('new-session', '-d', '-x', '80', '-y', '24', '-c', folder, ...command);
  onTestFinished(() => void tmux('kill-server'));
  const shows = (screen: RegExp) =>
    vi.waitFor(() => expect(tmux('capture-pane', '-p', '-J').trim()).toMatch(screen), {
      timeout: 60_000,
      interval: 100,
    });

  await shows(/^waiting for the file *\nwait {2}running for [\d.]+ m?s$/);
  writeFiles(folder, { go: '' });
  await shows(
    /^waiting for the file *\nreconcile[\w-]*… [█░]+ \d+% {2}[\d,]+ records {2}\d+\/s {2}\d+ min \d+ s left$/,
  );
  tmux('send-keys', 'C-c');
  await shows(/^[^░]*\nquick +COMPLETED +20,000 [^░]*ledger +STOPPED [^░]*To resume: zbatch restart 1$/);
});
