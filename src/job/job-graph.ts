// What can be known of a job's paths before it runs.
import { type ArtifactRef, allElements, type Job, type JobElement, type SourceLocation } from './model.js';
import { parseTemplate } from './substitution.js';

export interface Target {
  readonly id: string;
  readonly location: SourceLocation | undefined;
}

export function holdsExpression(text: string): boolean {
  return parseTemplate(text).some((part) => typeof part !== 'string');
}

/** What messages call it: `step "load"`. */
export function describe(owner: Job | JobElement): string {
  return `${'kind' in owner ? owner.kind : 'job'} "${owner.id}"`;
}

export const transitionsOf = (element: JobElement) => (element.kind === 'split' ? [] : element.transitions);

/** Where the job may go after this element. */
export function nextTargets(element: JobElement): Target[] {
  const targets = transitionsOf(element).flatMap((transition) =>
    transition.kind === 'next' ? { id: transition.to, location: transition.location } : [],
  );
  if (element.kind !== 'decision' && element.next) targets.push({ id: element.next, location: element.location });
  return targets;
}

/** Where a restart may begin after this element has stopped the job. */
export function restartTargets(element: JobElement): Target[] {
  return transitionsOf(element).flatMap((transition) =>
    transition.kind === 'stop' && transition.restart ? { id: transition.restart, location: transition.location } : [],
  );
}

/** The artifacts that it names itself, without those of the elements inside it. */
export function artifactsOf(owner: Job | JobElement): ArtifactRef[] {
  if (!('kind' in owner)) return [...owner.listeners];
  if (owner.kind === 'decision') return [owner.decider];
  if (owner.kind !== 'step') return [];
  const { listeners, batchlet, chunk, partition, grid } = owner;
  return [
    ...listeners,
    batchlet,
    ...[chunk?.reader, chunk?.processor, chunk?.writer, chunk?.checkpointAlgorithm],
    ...[partition?.mapper, partition?.collector, partition?.analyzer, partition?.reducer],
    ...(grid ? [grid.artifact, grid.checkpointAlgorithm, ...grid.results, ...grid.helpers] : []),
    ...(grid?.streams.map(({ artifact }) => artifact) ?? []),
  ].filter((artifact) => artifact !== undefined);
}

/** The exception class names in a step's skip, retry and no-rollback lists. */
export function errorNamesOf(element: JobElement): string[] {
  if (element.kind !== 'step') return [];
  const { chunk, grid } = element;
  const tolerated = [grid?.retry, ...(grid?.streams.map(({ skip }) => skip) ?? [])].map((each) => each?.errors);
  return [chunk?.skippable, chunk?.retryable, chunk?.noRollback, ...tolerated].flatMap((filter) =>
    filter ? [...filter.include, ...filter.exclude] : [],
  );
}

/** Elements that can go to one another: those directly in the job, or directly in one flow. */
export type Siblings = ReadonlyMap<string, JobElement>;

export const byId = (elements: readonly JobElement[]): Siblings =>
  new Map(elements.map((element) => [element.id, element]));

/** A target that holds an expression, or names no sibling, could be meant for any of them. */
export function reachableElements(job: Job): ReadonlySet<JobElement> {
  const siblingsOf = new Map<JobElement, Siblings>();
  const top = byId(job.elements);
  for (const element of job.elements) siblingsOf.set(element, top);
  for (const flow of allElements(job.elements)) {
    if (flow.kind !== 'flow') continue;
    const inner = byId(flow.elements);
    for (const element of flow.elements) siblingsOf.set(element, inner);
  }

  const reached = new Set(job.elements.slice(0, 1));
  const whollyReached = new Set<Siblings>();
  const reach = (targets: readonly Target[], siblings: Siblings | undefined) => {
    if (!siblings) return;
    for (const { id } of targets) {
      const target = siblings.get(id);
      if (target) reached.add(target);
      else if (!whollyReached.has(siblings)) {
        whollyReached.add(siblings);
        for (const sibling of siblings.values()) reached.add(sibling);
      }
    }
  };
  // A set's iterator also visits what is added on the way.
  for (const element of reached) {
    if (element.kind === 'flow' && element.elements[0]) reached.add(element.elements[0]);
    if (element.kind === 'split') for (const flow of element.flows) reached.add(flow);
    reach(nextTargets(element), siblingsOf.get(element));
    reach(restartTargets(element), top);
  }
  return reached;
}
