import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runServer, serverFolder } from '../../support/server.js';
import { batchlets, jobsOf } from '../../support/server-jobs.js';

const RECORDS = Array.from({ length: 3000 }, (_, n) => `${n}\n`).join('');

/** It crawls from its 25th record until the gate is open. */
const copying = {
  'index.mjs': `import fs from 'node:fs';
    export default { artifacts: { crawl: () => ({ async processItem(line) {
      if (line === '25') fs.writeFileSync('fast.reached', '');
      if (Number(line) >= 25 && !fs.existsSync('fast')) await new Promise((resolve) => setTimeout(resolve, 50));
      return line;
    } }) } };`,
  'jobs/copy.xml': `<job id="copy" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0"><step id="copy"><chunk item-count="20">
    <reader ref="textReader"><properties><property name="path" value="in.txt"/></properties></reader>
    <processor ref="crawl"/>
    <writer ref="textWriter"><properties><property name="path" value="out.txt"/></properties></writer>
  </chunk></step></job>`,
};

it.each([
  ['SIGTERM', 'STOPPED'],
  ['SIGKILL', 'FAILED'],
] as const)('after %s a job is %s at once, and its restart copies each record once', async (signal, batchStatus) => {
  const place = serverFolder({
    xml: '<zbatch lease="1h"/>',
    applications: { app: copying },
    files: { 'work/app/in.txt': RECORDS },
  });
  const first = await runServer(place);
  const job = await jobsOf(first).submit('copy');
  await jobsOf(first).reached('fast');
  first.child.kill(signal);
  expect((await first.ended).code).toBe(signal === 'SIGTERM' ? 0 : null);

  const jobs = jobsOf(await runServer(place));
  expect((await jobs.now(job)).batchStatus).toBe(batchStatus);
  jobs.openGate('fast');
  const restarted = await jobs.ended(await jobs.act(job, 'restart'));
  expect(restarted.batchStatus).toBe('COMPLETED');
  expect(restarted.steps[0]?.metrics.READ_COUNT).toBeLessThan(3000);
  expect(readFileSync(join(jobs.workFolder, 'out.txt'), 'utf8')).toBe(RECORDS);
});

it('kills a job that outlasts the patience, and takes no new one meanwhile', async () => {
  const app = batchlets({ deaf: `await gate('never');` });
  const server = await runServer(
    serverFolder({ xml: '<zbatch shutdownPatience="3s" maxJobs="1"/>', applications: { app } }),
  );
  const jobs = jobsOf(server);
  const ends = [await jobs.submit('deaf'), await jobs.submit('deaf')].map(jobs.ended);
  await jobs.reached('never');
  const stopped = server.stop();
  await server.printed(/CWWKY0001I.*\[1, 2\]/);
  await expect(jobs.submit('deaf')).rejects.toThrow(/ZBT7\d+E/);
  expect(await Promise.all(ends)).toMatchObject([
    { batchStatus: 'FAILED', error: expect.stringContaining('ZBT7215E') },
    { batchStatus: 'STOPPED', steps: [] },
  ]);
  expect(await stopped).toMatchObject({ code: 0, stdout: expect.stringMatching(/CWWKY0002I.*\[1\].*CWWKE0036I/s) });
});
