import { expect, onTestFinished, test } from 'vitest';
import { startTopology } from '../../scripts/topology-site.mjs';
import { tempFolder } from '../support/folders.js';
import { native, startProgram } from '../support/local-adapter.js';

const SUBMIT = './batchManagerZos submit --batchManager=LIBERTY+BATCH+MANAGER';
const SLEEPY = `${SUBMIT} --applicationName=SleepyBatchletSample-1.0 --jobXMLName=sleepy-batchlet.xml --wait`;
const BONUS = `${SUBMIT} --applicationName=BonusPayout-1.0 --jobXMLName=SimpleBonusPayoutJob.xml --jobParameter=dsJNDI=jdbc/bonus --jobParameter=tableName=BONUSDB.ACCOUNT --wait`;

test("the three batchManagerZos commands of IBM's sample configuration work as printed", {
  timeout: 300_000,
}, async () => {
  const site = await startTopology({ folder: tempFolder(), anyPorts: true });
  onTestFinished(site.stop);
  const run = (command: string) =>
    startProgram({ env: site.clientEnvironment }, command.split(' '), { cwd: native() }).ended;
  const results = await Promise.all([SLEEPY, BONUS, `${SLEEPY} --queueManagerName=MQS1`].map(run));

  for (const { code, stderr, lines } of results) {
    expect({ code, stderr }).toEqual({ code: 35, stderr: '' });
    expect(lines).toEqual([
      expect.stringMatching(/^INFO: CWWKY0101I: Job \S* with instance ID \d has been submitted\.$/),
      expect.stringMatching(
        /^INFO: CWWKY0106I: JobInstance:\{"jobName":"[^"]*","instanceId":\d,"appName":"\w+-1\.0#\w+-1\.0\.war",/,
      ),
      expect.stringMatching(
        /^INFO: CWWKY0105I: Job \S* with instance ID \d has finished\. Batch status: COMPLETED\. Exit status: COMPLETED$/,
      ),
      expect.stringMatching(
        /^INFO: CWWKY0107I: JobExecution:\{.*"com\.ibm\.ws\.batch\.submitter\.jobName":".{8}".*JSREXEC[12]".*"stepExecutions":\[\{/,
      ),
    ]);
  }
  expect(results.map(({ stdout }) => /correlationId":"[0-9a-f]{48}"/.test(stdout))).toEqual([false, false, true]);
});
