import { byId, nextTargets, restartTargets } from './job-graph.js';
import { allElements, type Job, type JobElement } from './model.js';

export const holds = (element: JobElement, id: string): boolean =>
  [...allElements([element])].some((inner) => inner.id === id);

/** The step, and every element that can run after it. Flows beside its own in a split are not among them. */
export function elementsFrom(job: Job, stepId: string): JobElement[] {
  return within(job.elements, stepId);
}

function within(siblings: readonly JobElement[], id: string): JobElement[] {
  const [first] = siblings;
  const holder = siblings.find((element) => holds(element, id));
  if (!first || !holder) return [];
  const inner =
    holder.kind === 'flow'
      ? within(holder.elements, id)
      : holder.kind === 'split'
        ? holder.flows.flatMap((flow) => within(flow.elements, id))
        : [holder];

  // A transition can point backwards, and what leads up to the step must not be done again.
  const before = reach(siblings, first, holder);
  const after = [...reach(siblings, holder)].filter(
    (element) => element !== holder && !(before.has(element) && reach(siblings, element).has(holder)),
  );
  return [...inner, ...allElements(after)];
}

/** A target that is an expression may be any element that is written later. */
function reach(siblings: readonly JobElement[], from: JobElement, barrier?: JobElement): Set<JobElement> {
  const named = byId(siblings);
  const reached = new Set([from]);
  for (const element of reached) {
    if (element === barrier) continue;
    const later = siblings.slice(siblings.indexOf(element) + 1);
    for (const { id } of nextTargets(element)) for (const next of [named.get(id) ?? later].flat()) reached.add(next);
    for (const { id } of restartTargets(element)) for (const next of [named.get(id) ?? []].flat()) reached.add(next);
  }
  return reached;
}
