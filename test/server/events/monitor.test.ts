import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { jobLogMonitor } from '../../../src/server/events/job-log-monitor.js';
import { tempFolder } from '../../support/folders.js';

const EXECUTION = 'JobLogEvents/pay/2030-05-17/instance.7/execution.9';

function monitor(files = {}) {
  const folder = tempFolder(files);
  const { attempt } = jobLogMonitor(join(folder, 'JobLogEvents'));
  const part = { appName: 'pay', instanceId: 7, executionId: 9, partNumber: 1, contents: ['a line'] };
  const paths = () => readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) => /\.log/.test(path));
  return {
    folder,
    give: (changes = {}) => attempt({ time: new Date('2030-05-17T23:59:00Z'), body: { ...part, ...changes } }, 1),
    files: () => Object.fromEntries(paths().map((path) => [path, readFileSync(join(folder, path), 'utf8')])),
  };
}

it('writes a repeated event once, and keeps late lines and further pieces', async () => {
  const { give, files } = monitor();
  for (const changes of [{}, {}, { contents: ['late'] }, {}, { pieceNumber: 2 }, { partNumber: 2 }])
    await give(changes);
  expect(files()).toEqual({
    [`${EXECUTION}/part1.log`]: 'a line\nlate\n',
    [`${EXECUTION}/part1.2.log`]: 'a line\n',
    [`${EXECUTION}/part2.log`]: 'a line\n',
  });
});

it('keeps every name within its folder', async () => {
  const { give, files } = monitor();
  await give({ splitName: '..', flowName: '../x' });
  expect(Object.keys(files())).toEqual([`${EXECUTION}/_./_._x/part1.log`]);
});

it.each([{ instanceId: '../7' }, { contents: 'text' }, { appName: 'x'.repeat(300) }])('gives up on %o', async (bad) => {
  const { give, files } = monitor();
  expect(await give(bad)).toMatchObject({ isHopeless: true });
  expect(files()).toEqual({});
});

it('asks for an event again while its folder cannot be written', async () => {
  const { folder, give } = monitor({ JobLogEvents: 'in the way' });
  expect(await give()).toMatchObject({ cause: expect.stringContaining('ENOTDIR'), isHopeless: false });
  rmSync(join(folder, 'JobLogEvents'));
  expect(await give()).toBeUndefined();
});
