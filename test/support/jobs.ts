import { job, step } from '../../src/index.js';
import { runJob, runStep } from '../../src/testing/index.js';

/** 1 to `count`. */
export const numbers = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

export class Bad extends Error {}
export class Busy extends Error {}

export function raise(error: unknown): never {
  throw error;
}

/** A function that throws `error` the first `times` that it is called. */
export function failing(error: unknown, times = 1) {
  let calls = 0;
  return () => (calls++ < times ? raise(error) : undefined);
}

/** A step whose batchlet is `process`, which gets the context. */
export const doing = (id: string, process = (_context) => undefined) =>
  step(id).batchlet((context) => ({ process: () => process(context) }));

export const runSteps = (...elements) => runJob(job('nightly').steps(...elements));

export const stepNames = (run) => run.steps.map(({ stepName }) => stepName);

/** Runs one step, and gives its result beside the job's. */
export async function runOne(builder, options?) {
  const run = await runStep(builder, options);
  return { ...run, metrics: run.steps[0].metrics, balance: run.steps[0].balance };
}

/** The artifact that `factory` makes, with `before(items, context)` called ahead of each write. */
export const guarded = (factory, before) => async (context) => {
  const writer = await factory(context);
  return {
    ...writer,
    async writeItems(items) {
      await before(items, context);
      return writer.writeItems(items);
    },
  };
};
