import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { runJob } from 'zbatch/testing';
import application from '../index.js';

const job = new URL('../jobs/add-bonus.xml', import.meta.url);

function outputFile(): string {
  const folder = mkdtempSync(join(tmpdir(), 'add-bonus-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, 'accounts.csv');
}

test('adds the bonus to every account', async () => {
  const output = outputFile();
  const run = await runJob(job, { application, parameters: { output, bonus: '0.20' } });

  expect(run.batchStatus).toBe('COMPLETED');
  expect(run.step('addBonus').balance).toEqual({ read: 5, written: 5, filtered: 0, skipped: 0 });
  expect(readFileSync(output, 'utf8')).toContain('1002,Grace,0.30\n');
});

test('pays each account once, though the job fails part-way', async () => {
  const [clean, output] = [outputFile(), outputFile()];
  await runJob(job, { application, parameters: { output: clean } });

  const failed = await runJob(job, { application, parameters: { output, chunkSize: 2 }, failAt: 4 });
  expect(failed.batchStatus).toBe('FAILED');

  const restarted = await failed.restart();
  expect(restarted.step('addBonus').balance.read).toBe(3);
  expect(readFileSync(output, 'utf8')).toBe(readFileSync(clean, 'utf8'));
});
