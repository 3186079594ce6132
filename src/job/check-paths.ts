import { jobMessages } from '../messages/catalogue/job.js';
import type { Message } from '../messages/message.js';
import { didYouMean } from '../messages/near-name.js';
import { type Diagnostic, diagnostic } from './diagnostic.js';
import {
  byId,
  describe,
  holdsExpression,
  nextTargets,
  reachableElements,
  restartTargets,
  type Siblings,
} from './job-graph.js';
import { allElements, type Flow, type Job, type JobElement, type Split } from './model.js';

const MAX_LOOP_SHOWN = 12;

/** Checks where each transition leads, and what leads to each element. */
export function* checkPaths(job: Job): Generator<Diagnostic> {
  const elements = [...allElements(job.elements)];
  const everywhere = byId(elements);
  const reachable = reachableElements(job);
  const restartPoints = new Set(job.elements.filter(({ kind }) => kind !== 'decision').map(({ id }) => id));

  function* targetFaults(element: JobElement, parent: Job | Flow, siblings: Siblings): Generator<Diagnostic> {
    const owner = describe(element);
    for (const { id, location } of nextTargets(element)) {
      if (siblings.has(id) || holdsExpression(id)) continue;
      let fault: Message;
      if (id === '') fault = jobMessages.emptyValue('to', `a transition of ${owner}`);
      else if (everywhere.has(id)) fault = jobMessages.targetOutOfScope(owner, id, describe(parent));
      else fault = jobMessages.unknownTarget(owner, id, didYouMean(id, siblings.keys()));
      yield diagnostic(fault, location);
    }
    for (const { id, location } of restartTargets(element)) {
      if (restartPoints.has(id) || holdsExpression(id)) continue;
      yield diagnostic(jobMessages.badRestartTarget(id, didYouMean(id, restartPoints)), location);
    }
  }

  const [first] = job.elements;
  if (first?.kind === 'decision') yield diagnostic(jobMessages.decisionFirst(first.id), first.location);
  for (const parent of [job, ...elements.filter((element) => element.kind === 'flow')]) {
    const siblings = byId(parent.elements);
    const isEntered = !('kind' in parent) || reachable.has(parent);
    if (parent.elements.length === 0) yield diagnostic(jobMessages.nothingToRun(describe(parent)), parent.location);
    for (const element of parent.elements) {
      yield* targetFaults(element, parent, siblings);
      if (element.kind === 'split') yield* splitFaults(element);
      if (isEntered && !reachable.has(element) && siblings.get(element.id) === element) {
        yield diagnostic(jobMessages.unreachable(describe(element)), element.location);
      }
    }
    yield* loops(siblings);
  }
}

function* splitFaults(split: Split): Generator<Diagnostic> {
  if (split.flows.length === 0) yield diagnostic(jobMessages.nothingToRun(describe(split)), split.location);
  for (const flow of split.flows) {
    for (const { location } of nextTargets(flow))
      yield diagnostic(jobMessages.splitFlowGoesOn(flow.id, split.id), location);
  }
}

/** A depth-first search that keeps its own stack, since a job may chain thousands of steps. */
function* loops(siblings: Siblings): Generator<Diagnostic> {
  const finished = new Set<JobElement>();
  const depthOf = new Map<JobElement, number>();
  const path: { element: JobElement; untried: ReturnType<typeof nextTargets> }[] = [];
  const enter = (element: JobElement) => {
    depthOf.set(element, path.length);
    path.push({ element, untried: nextTargets(element).reverse() });
  };
  for (const start of siblings.values()) {
    if (!finished.has(start)) enter(start);
    for (let top = path.at(-1); top; top = path.at(-1)) {
      const target = top.untried.pop();
      if (!target) {
        finished.add(top.element);
        path.pop();
        continue;
      }
      const element = siblings.get(target.id);
      if (!element || finished.has(element)) continue;
      const depth = depthOf.get(element);
      if (depth === undefined) {
        enter(element);
        continue;
      }
      const shown = path.slice(depth, depth + MAX_LOOP_SHOWN).map((entry) => entry.element.id);
      const gap = path.length - depth > MAX_LOOP_SHOWN ? ['…'] : [];
      yield diagnostic(jobMessages.possibleLoop([...shown, ...gap, element.id]), target.location);
    }
  }
}
