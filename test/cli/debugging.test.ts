import { expect, test } from 'vitest';
import { startZbatch, zbatch } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { attachDebugger } from '../support/inspector.js';

const files = {
  'rules.ts': `interface Payment {
  amount: number;
}
enum Limit { Highest = 100 }
export function approve(line: string): string {
  const payment: Payment = { amount: Number(line) };
  if (payment.amount > Limit.Highest) throw new RangeError('too much');
  return line;
}`,
  'pay.ts': `import * as z from 'zbatch';
import { approve } from './rules.js';
const pay = z.step('pay').read(z.textReader, { path: 'in.txt' }).map(approve).write(z.textWriter, { path: 'out.txt' });
export default z.job('pay').steps(pay.mapper(z.fileRangeMapper, { partitions: 1 }));`,
};

test('a stack trace shows the line of the TypeScript source', async () => {
  const folder = tempFolder({ ...files, 'in.txt': '500\n' });
  await zbatch(folder, ['run', 'pay.ts']);
  expect((await zbatch(folder, ['logs', '1'])).stdout).toMatch(/RangeError: too much\n.*at approve .*rules\.ts:7:/);
});

test('--inspect pauses at a breakpoint in an artifact, even in a partition, and the job then goes on', async () => {
  const folder = tempFolder({ ...files, 'in.txt': '42\n' });
  const { printed, ended } = startZbatch(folder, ['run', 'pay.ts', '--inspect', '0']);
  const { call, next } = await attachDebugger((await printed(/ws:\/\/127\.0\.0\.1:\S+(?=\n)/))[0]);
  await call('Debugger.enable');
  await call('Debugger.setBreakpointByUrl', { urlRegex: 'rules\\.ts$', lineNumber: 6 });
  const paused = next('Debugger.paused');
  await call('Runtime.runIfWaitingForDebugger');

  const [{ functionName, location, callFrameId }] = (await paused).callFrames;
  const { result } = await call('Debugger.evaluateOnCallFrame', { callFrameId, expression: 'payment.amount' });
  expect([functionName, location.lineNumber, result.value]).toEqual(['approve', 6, 42]);
  await call('Debugger.resume');
  expect((await ended).code).toBe(0);
});
