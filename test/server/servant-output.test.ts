import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ServantProcess } from '../../src/server/servant-process.js';
import { tempFolder } from '../support/folders.js';

/** The servant describes the jobs just before it answers, so `tell` runs just after. */
const application = (body: string) => `import fs from 'node:fs';
  ${body}
  let hasTold = false;
  const tell = () => fs.writeFileSync(new URL('answered', import.meta.url), '');
  export default { get jobs() {
    if (!hasTold && new Error().stack.includes('describeApplication')) hasTold = setImmediate(tell);
    return [];
  } };`;

/** What a controller hears that is too busy to read anything until its servant has answered. */
async function heardWhenBusy(body: string) {
  const appFolder = tempFolder({ 'index.mjs': application(body) });
  execFileSync('mkfifo', [join(appFolder, 'answered')]);
  const servant = new ServantProcess([]);
  onTestFinished(async () => {
    servant.kill();
    await servant.death;
  });
  // With a warm servant, the pipe that it writes to first is read first.
  await servant.ask({ type: 'inspect', appFolder: tempFolder() }, (report) => report);
  const heard: Record<string, string[]> = { stdout: [], stderr: [] };
  const answer = servant.ask({ type: 'inspect', appFolder }, (report) => {
    if (report.type !== 'log') return report;
    heard[report.record.logger ?? '']?.push(report.record.text);
  });
  execFileSync('cat', [join(appFolder, 'answered')], { timeout: 30_000 });
  expect(await answer).toMatchObject({ type: 'inspected' });
  return heard;
}

test('what a servant writes straight to its descriptors is heard with the work that wrote it', async () => {
  const heard = await heardWhenBusy(`console.log('printed');
    fs.writeSync(1, 'a record\\n'.repeat(10_000));
    fs.writeSync(2, 'a complaint\\r\\n');`);
  expect(heard.stdout?.toSorted()).toEqual([...Array(10_000).fill('a record'), 'printed']);
  expect(heard.stderr).toEqual(['a complaint']);
});

test('a last line with no end is not kept for the next work', async () => {
  const heard = await heardWhenBusy(`fs.writeSync(1, 'one\\ntwo'); fs.writeSync(2, 'three');`);
  expect(heard).toEqual({ stdout: ['one', 'two'], stderr: ['three'] });
});
