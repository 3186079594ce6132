import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

const COMMAND = join(import.meta.dirname, '../dist/cli/zbatch.js');

/** Runs a job of one step with the real command. Gives the step's report and time, and the time spent outside it. */
export async function runJob(folder, job, parameters, onStart = () => {}) {
  const flags = Object.entries(parameters).flatMap((parameter) => ['-p', parameter.join('=')]);
  const args = [COMMAND, 'run', job, '--json', '--home', 'home', ...flags];
  const start = performance.now();
  const running = promisify(execFile)(process.execPath, args, { cwd: folder });
  onStart(running.child);
  const [step] = JSON.parse((await running).stdout).steps;
  const seconds = (Date.parse(step.endTime) - Date.parse(step.startTime)) / 1000;
  return { step, seconds, otherSeconds: (performance.now() - start) / 1000 - seconds };
}
