// What an administrator has ordered at a restart. An order stands, through later restarts, until it is carried out.

import { holdsExpression } from '../job/job-graph.js';
import { allElements, type Job, type Step } from '../job/model.js';
import { elementsFrom, holds } from '../job/steps-from.js';
import { overrideMessages } from '../messages/catalogue/overrides.js';
import type { Message } from '../messages/message.js';
import { didYouMean } from '../messages/near-name.js';
import { matchesExitStatus } from './exit-pattern.js';
import type { Blame } from './failure.js';
import type { Runtime, ThreadHistory, ThreadKey } from './runtime.js';

/** One of the three orders, and why. */
export interface OverrideRequest {
  readonly reason: string;
  /** The record is tried once more, and becomes a reject if it fails. */
  readonly rejectFailedRecord?: boolean;
  /** The step counts as completed without running. */
  readonly bypassStep?: string;
  /** The bypassed step's, for its transitions. */
  readonly exitStatus?: string;
  /** The step and those after it start from their beginning. */
  readonly rerunFromStep?: string;
}

/** In the job itself or in one of its sub-jobs. */
export interface FailedRecord extends Blame, ThreadKey {
  readonly instanceId: number;
}

/** Stored as JSON with its execution. */
export interface Override extends OverrideRequest {
  readonly user: string;
  readonly records?: readonly FailedRecord[];
}

export interface StandingOverride extends Override {
  readonly executionId: number;
}

export const bypassStatus = (step: Step, { exitStatus }: OverrideRequest): string =>
  exitStatus ?? (step.grid ? '0' : 'COMPLETED');

/** Why the job cannot obey it. */
export function faultIn(override: OverrideRequest, job: Job): Message | undefined {
  const name = override.bypassStep ?? override.rerunFromStep;
  if (name === undefined) return undefined;
  const steps = [...allElements(job.elements)].filter((element) => element.kind === 'step');
  const step = steps.find(({ id }) => id === name);
  const names = steps.map(({ id }) => id);
  if (!step) return overrideMessages.noSuchStep(job.id, name, didYouMean(name, names));

  if (override.rerunFromStep !== undefined) {
    const parallel = elementsFrom(job, name).find((element) => element.kind === 'step' && element.grid?.parallel);
    return parallel && overrideMessages.parallelRerun(parallel.id);
  }
  const exitStatus = bypassStatus(step, override);
  const patterns = step.transitions.map(({ on }) => on);
  const leadsOn = step.transitions.some(({ kind }) => kind === 'next');
  const isMatched = patterns.some((on) => holdsExpression(on) || matchesExitStatus(on, exitStatus));
  return leadsOn && !isMatched && !step.next ? overrideMessages.needsExitStatus(name, exitStatus, patterns) : undefined;
}

/** The one that came with this execution. */
export const ownOverride = ({ execution }: Runtime): StandingOverride | undefined =>
  execution.overrides?.find(({ executionId }) => executionId === execution.executionId);

/** The newest bypass or rerun that concerns the step, unless that has been carried out. */
export function overrideFor(
  { execution, definition: { model } }: Runtime,
  step: Step,
  history: ThreadHistory | undefined,
): StandingOverride | undefined {
  const concerns = ({ bypassStep, rerunFromStep }: Override) =>
    bypassStep === step.id || (rerunFromStep !== undefined && elementsFrom(model, rerunFromStep).includes(step));
  const override = execution.overrides?.find((given) => concerns(given) && !faultIn(given, model));
  if (!override) return undefined;
  if (!history) return override.bypassStep === undefined ? undefined : override;
  const hasStartedSince = history.executionId >= override.executionId;
  const isDone = hasStartedSince && (override.bypassStep === undefined || history.latest.batchStatus === 'COMPLETED');
  return isDone ? undefined : override;
}

/** A `<stop restart>` must not lead a rerun past its step. */
export function startingElement(runtime: Runtime): string | null {
  const { restartAt } = runtime.execution;
  const step = ownOverride(runtime)?.rerunFromStep;
  if (restartAt === null || step === undefined) return restartAt;
  return runtime.definition.model.elements.find((element) => holds(element, step))?.id ?? restartAt;
}
