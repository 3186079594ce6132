import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { processStatus } from '../scripts/process-tree.mjs';

export const ZBATCH = join(import.meta.dirname, '../dist/cli/zbatch.js');

/** The system keeps each process's peak, so only growth after the last look can be missed. */
const LOOK_MS = 100;
const LONGEST_RUN_MS = 10 * 60_000;

function withChildren(pid) {
  try {
    return [pid, ...(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [])];
  } catch {
    return [];
  }
}

/** Gives the command's output, its whole time, and on Linux the sum of its own and its children's peak memory. */
export async function runCommand(command, args, options) {
  const start = performance.now();
  const running = promisify(execFile)(command, args, { timeout: LONGEST_RUN_MS, killSignal: 'SIGKILL', ...options });
  const peaks = new Map();
  const timer = setInterval(() => {
    for (const status of withChildren(running.child.pid).map(processStatus)) {
      if (status?.peakBytes) peaks.set(status.pid, status.peakBytes);
    }
  }, LOOK_MS);
  const { stdout } = await running.finally(() => clearInterval(timer));
  const peakMebibytes = [...peaks.values()].reduce((sum, peak) => sum + peak, 0) / 2 ** 20;
  return { stdout, wholeSeconds: (performance.now() - start) / 1000, peakMebibytes };
}

export const parameterFlags = (parameters) =>
  Object.entries(parameters).flatMap((parameter) => ['-p', parameter.join('=')]);

/** Runs a job of one step with the real command. Gives the step's report and time, and the time spent outside it. */
export async function runJob(folder, job, parameters, flags = []) {
  const args = [ZBATCH, 'run', job, '--json', '--home', 'home', ...parameterFlags(parameters), ...flags];
  const { stdout, ...usage } = await runCommand(process.execPath, args, { cwd: folder });
  const [step] = JSON.parse(stdout).steps;
  const seconds = (Date.parse(step.endTime) - Date.parse(step.startTime)) / 1000;
  return { step, seconds, otherSeconds: usage.wholeSeconds - seconds, ...usage };
}
