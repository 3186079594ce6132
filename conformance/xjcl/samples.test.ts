import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readJobXml } from '../../src/job/read-job-xml.js';
import { zbatch } from '../../test/support/cli.js';
import { tempFolder } from '../../test/support/folders.js';
import { corpusPath } from '../corpus.js';

const app = join(import.meta.dirname, 'app');

test('the compute-intensive sample runs as it is', async () => {
  const folder = tempFolder();
  const job = corpusPath('xjcl', 'SimpleCIxJCL.xml');
  const run = await zbatch(folder, ['run', job, '--app', app, '-p', 'calctime=1', '-p', 'outfile=pi.txt', '--json']);

  expect(run.json()).toMatchObject({
    lifeCycle: { jobId: 'SimpleCIEar:000001', state: 'ended', returnCode: 0 },
    steps: [{ stepName: 'Step1', batchStatus: 'COMPLETED' }],
  });
  expect(readFileSync(join(folder, 'pi.txt'), 'utf8')).toBe('pi is about 3.142\n');
});

test('the parallel sample has no fault, and leaves its variables for the sub-jobs', () => {
  const source = readFileSync(corpusPath('xjcl', 'Mailer.xml'));
  const { diagnostics, xjcl } = readJobXml(source, 'Mailer.xml', { submitted: {}, system: {} });

  expect(diagnostics).toEqual([]);
  expect(xjcl?.openVariables).toEqual([
    'STATES_LIST',
    'EXCHANGED_FILENAME',
    'AD_CAMPAIGN_CODE',
    'parallel.jobname',
    'logicalTXID',
    'parallel.jobmanager',
  ]);
});
