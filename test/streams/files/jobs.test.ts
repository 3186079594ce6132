import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zbatch } from '../../support/cli.js';
import { tempFolder } from '../../support/folders.js';

const artifact = (element: string, ref: string, properties: Record<string, string>) => {
  const list = Object.entries(properties).map(([name, value]) => `<property name="${name}" value="${value}"/>`);
  return `<${element} ref="${ref}"><properties>${list.join('')}</properties></${element}>`;
};

const trailerRecord = 'T,{count},{sum(sum)}';
const rows = Array.from({ length: 60 }, (_, index) => `${index},"Zoë\n${index}",1.25\n`);
const content = `id,name,sum\n${rows.join('')}T,60,75.00\n`;

function copyJob(output: string, partition = '') {
  const job = `<job id="copy" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0"><step id="copy">
    <chunk item-count="7">
      ${artifact('reader', 'csvReader', { path: 'in.csv', trailerRecord })}
      ${artifact('writer', 'csvWriter', { path: output, trailerRecord, atomic: 'true' })}
    </chunk>${partition}</step></job>`;
  return tempFolder({ 'jobs/copy.xml': job, 'in.csv': content });
}

const inPartitions = `<partition>${artifact('mapper', 'fileRangeMapper', { partitions: '2' })}</partition>`;

test.each([
  ['between a flush and its commit', 'after-flush:3', ''],
  ['after the output has its name', 'closed', ''],
  ['in its partitions', 'after-flush:3', inPartitions],
])('a job that is killed %s restarts and writes the same file', async (_, fault, partition) => {
  const folder = copyJob('out/copy.csv', partition);
  const killed = await zbatch(folder, ['run', 'jobs/copy.xml'], { ZBATCH_FAULT: fault });
  expect(killed.code, killed.stdout + killed.stderr).toBe(1);
  const restarted = await zbatch(folder, ['restart', '1']);
  expect(restarted.code, restarted.stdout + restarted.stderr).toBe(0);
  expect(readdirSync(join(folder, 'out'))).toEqual(['copy.csv']);
  expect(readFileSync(join(folder, 'out/copy.csv'), 'utf8')).toBe(content);
});

test('a full disk fails the job and is named', async () => {
  const { code, stdout, stderr } = await zbatch(copyJob('/dev/full'), ['run', 'jobs/copy.xml']);
  expect([code, stdout + stderr]).toEqual([1, expect.stringContaining('the disk is full')]);
});

test('a job can write to standard output', async () => {
  const { code, stdout } = await zbatch(copyJob('/dev/stdout'), ['run', 'jobs/copy.xml']);
  expect([code, stdout]).toEqual([0, expect.stringContaining('T,60,75.00')]);
});
