import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';

type Parameters = Record<string, string | number | boolean>;

const asText = (parameters: Parameters) =>
  Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, String(value)]));

/** What a case gets: the operator, and shorthand for running the job file that its row names. */
export function tckJob(operator, xmlName: string, notesFolder: string) {
  /** What the artifacts have noted so far, as `[event, ...details]`. */
  function eventsOf(executionId: number): unknown[][] {
    const file = join(notesFolder, String(executionId));
    const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
    return lines.map((line) => JSON.parse(line));
  }
  const detailsOf = (events, name: string) =>
    events.filter(([event]) => event === name).map(([, ...details]) => details);

  async function finish(executionId: number) {
    await operator.waitFor(executionId);
    const execution = await operator.getJobExecution(executionId);
    const { instanceId } = await operator.getJobInstance(executionId);
    const steps = (await operator.getStepExecutions(executionId)).toSorted(
      (a, b) => a.stepExecutionId - b.stepExecutionId,
    );
    const events = eventsOf(executionId);
    return {
      ...execution,
      instanceId,
      /** `FAILED/FAILED`: the batch status, then the exit status. */
      status: `${execution.batchStatus}/${execution.exitStatus}`,
      steps,
      stepNames: steps.map(({ stepName }) => stepName),
      events,
      /** The arguments of each call. */
      calls: (name: string) => detailsOf(events, name),
      /** The first argument of each call. */
      noted: (name: string) => detailsOf(events, name).map(([first]) => first),
      async restart(parameters: Parameters = {}) {
        const next = await finish(await operator.restart(executionId, asText(parameters)));
        expect(next.instanceId).toBe(instanceId);
        return next;
      },
    };
  }

  const start = (parameters: Parameters = {}): Promise<number> => operator.start(xmlName, asText(parameters));

  return {
    operator,
    start,
    finish,
    run: async (parameters?: Parameters) => finish(await start(parameters)),
    async stop(executionId: number) {
      await operator.stop(executionId);
      return finish(executionId);
    },
    untilNoted: (executionId: number, name: string, times = 1) =>
      vi.waitUntil(() => detailsOf(eventsOf(executionId), name).length >= times, { timeout: 60_000 }),
  };
}

/** A case that runs the job once. Only the given parts of the result are compared. */
export const runsTo = (expected: object, parameters?: Parameters) => async (job) => {
  expect(await job.run(parameters)).toMatchObject(expected);
};

export const completes = (...stepNames: string[]) => runsTo({ batchStatus: 'COMPLETED', stepNames });

/** The standard allows a failed run as well. zbatch finds these faults before the start. */
export const isRefused = (cause: RegExp) => async (job) => {
  await expect(job.start()).rejects.toMatchObject({ name: 'JobStartException', message: expect.stringMatching(cause) });
};

export const range = (length: number, first = 0) => Array.from({ length }, (_, index) => first + index);

export const allBut = (items: number[], missing: number[]) => items.filter((item) => !missing.includes(item));
