import { appendFileSync, mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { nearTime } from '../../src/job/due-time.js';
import { waitForFile } from '../../src/streams/wait/wait-for-file.js';
import { artifactContext } from '../support/context.js';
import { eventually } from '../support/eventually.js';
import { tempFolder } from '../support/folders.js';

function wait(properties: Record<string, string>, overrides = {}, folder = tempFolder()) {
  const at = (name: string) => join(folder, name);
  const context = artifactContext(
    { path: 'in.csv', pollInterval: '10ms', ...properties },
    { dataPath: at, ...overrides },
  );
  const logs = (pattern: RegExp) => eventually(() => expect(context.logged.join('\n')).toMatch(pattern));
  return { context, at, logs, process: () => waitForFile(context).process() };
}

test('an empty placeholder, and a file that is still growing, have not arrived', async () => {
  const { at, logs, process } = wait({ quietPeriod: '1s' });
  const ended = process();
  await logs(/it is not there/);
  writeFileSync(at('in.csv'), '');
  await logs(/it is empty/);
  appendFileSync(at('in.csv'), 'one\n');
  // A sender that keeps the source's time makes a fresh file look quiet.
  utimesSync(at('in.csv'), 1, 1);
  await logs(/may still be growing/);
  appendFileSync(at('in.csv'), 'two\n');
  await ended;
  await logs(/ZBT6702I.* 8 bytes/);
});

test("yesterday's marker does not vouch for today's file", async () => {
  const { at, logs, process } = wait({ marker: 'in.done' });
  writeFileSync(at('in.csv'), '');
  const ended = process();
  await logs(/in.done is not there/);
  writeFileSync(at('in.done'), '');
  utimesSync(at('in.done'), 1, 1);
  await logs(/in.done is older than it/);
  writeFileSync(at('in.done'), 'ok');
  await ended;
  await logs(/ZBT6702I.* 0 bytes/);
});

test('a late file raises one alert, even if the repository is away at first, and the wait goes on to its timeout', async () => {
  const calls = [];
  const alertLateFile = async ({ id }) => {
    if (calls.push(id) === 1) throw new Error('away');
  };
  const { context, process } = wait({ lateAfter: '0s', timeout: '1s' }, { alertLateFile });
  await expect(process()).rejects.toThrow(/in.csv had not arrived whole by .*: it is not there/);
  expect(calls).toEqual(['ZBT6701W', 'ZBT6701W']);
  expect(context.logged.map((line) => line.slice(0, 13))).toEqual(['info ZBT6700I', 'warn ZBT6706W', 'warn ZBT6701W']);
  expect(context.step.exitStatus).toBe('TIMED_OUT');
});

test('a file that is there gets its quiet period, though its time has passed', async () => {
  const past = '2001-01-01T00:00Z';
  const { at, context, process } = wait({ quietPeriod: '50ms', lateAfter: past, timeout: past });
  writeFileSync(at('in.csv'), 'one\n');
  await process();
  expect(context.logged.join()).not.toMatch(/ZBT6701W/);
});

test('a file that came while a slow alert was saved gets its quiet period', async () => {
  const alertLateFile = async () => {
    writeFileSync(at('in.csv'), 'one\n');
    await sleep(400);
  };
  const { at, logs, process } = wait({ quietPeriod: '50ms', lateAfter: '0s', timeout: '200ms' }, { alertLateFile });
  await process();
  await logs(/ZBT6702I.* 4 bytes/);
});

test('a file that never stops growing runs out of time', async () => {
  const folder = tempFolder({ 'in.csv': 'one\n' });
  const sender = setInterval(() => appendFileSync(join(folder, 'in.csv'), 'more\n'), 1);
  onTestFinished(() => clearInterval(sender));
  const { process } = wait({ quietPeriod: '500ms', timeout: '0s' }, {}, folder);
  await expect(process()).rejects.toThrow(/may still be growing/);
});

test('a stop ends the wait at once', async () => {
  const stop = new AbortController();
  const { logs, process } = wait({ pollInterval: '1h' }, { signal: stop.signal });
  const ended = process();
  await logs(/Waiting for/);
  stop.abort();
  expect(await ended).toBeUndefined();
});

test.each([
  [{ timeout: '30' }, /timeout.*2h30m/],
  [{ quietPeriod: '5' }, /quietPeriod.*30s/],
  [{ lateAfter: '25:00' }, /lateAfter/],
  [{ marker: 'in.csv' }, /another file/],
  [{ timeOut: '1h' }, /timeOut.*timeout/],
  [{ path: 'folder' }, /not a plain file/],
])('%o is refused', async (properties, error) => {
  const { at, process } = wait(properties);
  mkdirSync(at('folder'));
  await expect(async () => process()).rejects.toThrow(error);
});

test.each([
  ['2031-01-01T22:00Z', '2031-01-02T02:00Z'],
  ['2031-01-02T02:30Z', '2031-01-02T02:00Z'],
  ['2031-01-02T08:30Z', '2031-01-03T02:00Z'],
])('for work that begins at %s, 02:00 is %s', (beginning, due) => {
  expect(nearTime({ msOfDay: 7_200_000, timeZone: 'UTC' }, Date.parse(beginning))).toBe(Date.parse(due));
});
