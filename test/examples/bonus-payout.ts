import { join } from 'node:path';
import { runArgs } from '../support/card-posting.js';
import { zbatch } from '../support/cli.js';
import { projectRoot } from '../support/folders.js';

/** Runs a job of the example in `cwd`, which is also its temporary folder. */
export const payBonus = (cwd: string, job: string, parameters = {}, flags: string[] = []) =>
  zbatch(cwd, [...runArgs(job, parameters), '--app', join(projectRoot, 'examples/bonus-payout'), ...flags], {
    TMPDIR: cwd,
  });

export const exitStatuses = ({ steps }) => Object.fromEntries(steps.map((step) => [step.stepName, step.exitStatus]));
