import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sampleOperator } from '../support/sample-application.js';

function warningsOf({ logPath }) {
  const log = readdirSync(logPath).map((name) => readFileSync(join(logPath, name), 'utf8'));
  return log.join('').match(/ZBT702\dW.*/g) ?? [];
}

test('a parameter that is near one which the job uses is named, and other unused ones are not', async () => {
  const { run } = await sampleOperator();
  expect(warningsOf(await run('copy', { timeuot: 5, region: 'north' }))).toEqual([
    expect.stringMatching(/ZBT7020W.*"timeuot".*Did you mean "timeout"/),
  ]);
});

test('a new instance in place of a restart is warned of, if it repeats committed work', async () => {
  const { run, restart } = await sampleOperator();
  const parameters = { at: 6, trouble: 'throw' };
  expect(warningsOf(await run('copy', parameters))).toEqual([]);
  const again = await run('copy', parameters);
  expect(warningsOf(again)).toEqual([expect.stringMatching(/ZBT7021W.*Instance 1 .*FAILED.* 4 record/)]);
  expect(warningsOf(await restart(again, parameters))).toEqual([]);
  expect(warningsOf(await run('copy'))).toEqual([]);
});
