import { inspect } from 'node:util';
import type { Decider } from '../job/artifacts.js';
import type { Decision, Flow, JobElement, Split, Step } from '../job/model.js';
import type { Scope } from '../job/substitution.js';
import { engineMessages } from '../messages/catalogue/engine.js';
import { BatchError, InvalidInputError } from '../messages/errors.js';
import { didYouMean } from '../messages/near-name.js';
import { runLimited } from './awaitable.js';
import { matchesExitStatus } from './exit-pattern.js';
import { describeFailure, type Failure } from './failure.js';
import type { JobThread } from './job-thread.js';
import { runStep, type StepRunner } from './run-step.js';
import { type Outcome, TOP_LEVEL } from './runtime.js';

/** An element ran, and its transitions decide what follows. */
interface Passed {
  readonly exitStatus: string;
  /** Set if it is a step that failed. */
  readonly failure?: Failure;
}

/** The whole job is over. */
interface Ended {
  readonly ends: Outcome;
}

const SPLIT_PRIORITY = ['FAILED', 'STOPPED', 'COMPLETED'] as const;

/** Walks from element to element. */
export class FlowRunner {
  readonly #job: JobThread;
  readonly #stepRunner: StepRunner;
  readonly #reached = new Set<string>();
  /** The steps whose executions a decider would receive now. */
  #lastSteps: readonly string[] = [];

  constructor(job: JobThread, stepRunner: StepRunner = runStep) {
    this.#job = job;
    this.#stepRunner = stepRunner;
  }

  async runJob(elements: readonly JobElement[], restartAt: string | null): Promise<Outcome> {
    const first = restartAt === null ? elements[0] : sibling(elements, restartAt, 'The restart');
    const result = await this.#runSequence(elements, first);
    return 'ends' in result ? result.ends : { batchStatus: 'COMPLETED' };
  }

  async runSplitFlow(flow: Flow): Promise<Outcome> {
    const result = await this.#runSequence([flow], flow);
    return 'ends' in result ? result.ends : { batchStatus: 'COMPLETED', lastSteps: this.#lastSteps };
  }

  async #runSequence(siblings: readonly JobElement[], first: JobElement | undefined): Promise<Passed | Ended> {
    const { control } = this.#job.runtime;
    let exitStatus = 'COMPLETED';
    for (let element = first; element; ) {
      await control.untilResumed();
      if (control.stopping) return { ends: { batchStatus: 'STOPPED' } };
      if (this.#reached.has(element.id)) throw new InvalidInputError(engineMessages.loop(element.id));
      this.#reached.add(element.id);

      const result = await this.#runElement(element);
      if ('ends' in result) return result;
      const next = this.#follow(element, result);
      if (typeof next === 'object') return next;
      exitStatus = result.exitStatus;
      element = next === undefined ? undefined : sibling(siblings, next, `"${element.id}"`);
    }
    return { exitStatus };
  }

  #runElement(element: JobElement): Promise<Passed | Ended> {
    switch (element.kind) {
      case 'step':
        return this.#runStep(element);
      case 'decision':
        return this.#decide(element);
      case 'flow':
        return this.#runSequence(element.elements, element.elements[0]);
      case 'split':
        return this.#runSplit(element);
    }
  }

  async #runStep(step: Step): Promise<Passed | Ended> {
    const { batchStatus, exitStatus, failure } = await this.#stepRunner(this.#job, step);
    this.#lastSteps = [step.id];
    return batchStatus === 'STOPPED' ? { ends: { batchStatus } } : { exitStatus, failure };
  }

  async #decide(decision: Decision): Promise<Passed> {
    const { threads } = this.#job.runtime;
    const decider = await this.#job.create<Decider>(decision.decider, 'decide');
    const histories = await Promise.all(
      this.#lastSteps.map((stepName) => threads.find({ stepName, partition: TOP_LEVEL })),
    );
    const exitStatus: unknown = await decider.decide(histories.flatMap((history) => history?.latest ?? []));
    if (typeof exitStatus !== 'string')
      throw new BatchError(engineMessages.deciderResult(decision.id, inspect(exitStatus)));
    this.#job.context.exitStatus = exitStatus;
    return { exitStatus };
  }

  async #runSplit(split: Split): Promise<Passed | Ended> {
    const { dispatcher } = this.#job.runtime;
    const runs = split.flows.map(
      (flow) => () => dispatcher.run({ kind: 'flow', splitName: split.id, flowName: flow.id }),
    );
    const outcomes = await runLimited(runs, dispatcher.concurrency);

    const endings = outcomes.filter(({ lastSteps }) => lastSteps === undefined);
    const [ends] = SPLIT_PRIORITY.flatMap((status) => endings.filter(({ batchStatus }) => batchStatus === status));
    if (ends) return { ends };
    this.#lastSteps = outcomes.flatMap(({ lastSteps }) => lastSteps ?? []);
    return { exitStatus: 'COMPLETED' };
  }

  /** The id of the next element, the end of the job, or nothing at the end of a sequence. */
  #follow(element: JobElement, { exitStatus, failure }: Passed): string | Ended | undefined {
    const scope = this.#scopeOf(element);
    const transitions = element.kind === 'split' ? [] : element.transitions;
    const transition = transitions.find(({ on }) => matchesExitStatus(scope.resolve(on), exitStatus));
    if (!transition) {
      if (failure) return { ends: { batchStatus: 'FAILED', failure } };
      return element.kind === 'decision' ? undefined : scope.attribute(element.next);
    }
    if (transition.kind === 'next') return scope.resolve(transition.to);

    const ending = { exitStatus: scope.attribute(transition.exitStatus) };
    switch (transition.kind) {
      case 'end':
        return { ends: { ...ending, batchStatus: 'COMPLETED' } };
      case 'stop':
        return { ends: { ...ending, batchStatus: 'STOPPED', restartAt: scope.attribute(transition.restart) } };
      case 'fail': {
        const reason = new BatchError(engineMessages.failedByTransition(element.id, exitStatus));
        return { ends: { ...ending, batchStatus: 'FAILED', failure: failure ?? describeFailure(reason) } };
      }
    }
  }

  #scopeOf(element: JobElement): Scope {
    const { scope } = this.#job;
    if (element.kind === 'step') return scope.enter(element.properties).scope;
    return element.kind === 'decision' ? scope.enter(element.decider.properties).scope : scope;
  }
}

function sibling(siblings: readonly JobElement[], id: string, from: string): JobElement {
  const element = siblings.find((candidate) => candidate.id === id);
  if (element) return element;
  const ids = siblings.map((candidate) => candidate.id);
  throw new InvalidInputError(engineMessages.unknownTarget(from, id, didYouMean(id, ids)));
}
