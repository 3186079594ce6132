import { shareDoneBefore } from '../../repository/console/job-figures.js';
import type { Tables } from '../../repository/schema.js';
import { stepsOfExecution } from '../../repository/step-executions.js';
import { runningSteps } from '../../repository/workload/deadlines.js';
import type { JobDirectory } from '../job-directory.js';
import type { Launcher } from '../launcher.js';
import { waitExplainer } from '../scheduler/why-waiting.js';
import { precedentOf } from '../workload/precedent.js';
import { Projection } from '../workload/projection.js';
import { type JobWithNewest, listedJob } from './listed-job.js';
import type { ActiveJob, StepProgress } from './reports.js';

/** A shorter time mostly measures the warming up. */
const LEAST_SPAN_MS = 1000;

async function progressOf(tables: Tables, { newest }: JobWithNewest): Promise<StepProgress[]> {
  const fractions = new Map((await runningSteps(tables, newest)).map((step) => [step.stepName, step.fraction]));
  return (await stepsOfExecution(tables, newest.executionId))
    .filter(({ stepName }) => fractions.has(stepName))
    .map(({ stepName, startTime, balance }) => ({
      stepName,
      startTime: (startTime ?? newest.createTime).toISOString(),
      fraction: fractions.get(stepName) ?? null,
      records: balance.read,
    }));
}

function rateOf(steps: readonly StepProgress[], now: number): number | null {
  const rates = steps.flatMap(({ startTime, records }) => {
    const spanMs = now - Date.parse(startTime);
    return records > 0 && spanMs >= LEAST_SPAN_MS ? (records * 1000) / spanMs : [];
  });
  return rates.length === 0 ? null : rates.reduce((sum, rate) => sum + rate);
}

/** Nobody has watched a job with no deadline, so this goes by each step's speed since it began. */
async function projectedEndOf(tables: Tables, job: JobWithNewest, steps: readonly StepProgress[], now: number) {
  const isRestart = job.newest.executionNumber > 0;
  const projection = new Projection(await precedentOf(tables, job.instance), isRestart);
  for (const { stepName, startTime } of steps) {
    const fraction = isRestart ? await shareDoneBefore(tables, job.newest, stepName) : 0;
    projection.endAt([{ stepName, fraction }], Date.parse(startTime));
  }
  const end = steps.length === 0 ? null : projection.endAt(steps, now);
  return end === null ? null : new Date(end).toISOString();
}

/** Gives a function that reports on jobs that run or wait, as of one moment. */
export function activeJobReporter(tables: Tables, launcher: Launcher, directory: JobDirectory, now: Date) {
  const whyWaiting = waitExplainer(tables, launcher);
  return async (job: JobWithNewest): Promise<ActiveJob> => {
    const { newest } = job;
    const suspended = newest.request === 'suspend';
    const { deadline } = await directory.workloadOf(newest);
    const steps = newest.startTime ? await progressOf(tables, job) : [];
    const isMoving = !suspended && steps.length > 0;
    return {
      ...listedJob(job),
      suspended,
      waiting: await whyWaiting(newest),
      deadline,
      steps,
      recordsPerSecond: isMoving ? rateOf(steps, now.getTime()) : null,
      projectedEnd:
        deadline?.projectedEnd ?? (isMoving ? await projectedEndOf(tables, job, steps, now.getTime()) : null),
    };
  };
}
