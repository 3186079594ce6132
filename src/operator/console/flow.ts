import { transitionsOf } from '../../job/job-graph.js';
import type { Job, JobElement, Transition } from '../../job/model.js';
import { Scope, type ScopeValues } from '../../job/substitution.js';
import type { FlowNode, FlowTransition } from './reports.js';

function workersOf(element: JobElement) {
  if (element.kind === 'decision') return [element.decider];
  if (element.kind !== 'step') return [];
  const { batchlet, chunk, grid } = element;
  return [batchlet, chunk?.reader, chunk?.processor, chunk?.writer, grid?.artifact].filter((ref) => ref !== undefined);
}

function transitionOf(transition: Transition, scope: Scope): FlowTransition {
  const { kind } = transition;
  const to = kind === 'next' ? transition.to : kind === 'stop' ? transition.restart : undefined;
  const exitStatus = kind === 'next' ? undefined : transition.exitStatus;
  const [on, resolved] = [scope.resolve(transition.on), (text?: string) => scope.attribute(text) ?? null];
  return { kind, on, to: resolved(to), exitStatus: resolved(exitStatus) };
}

function nodeOf(element: JobElement, outer: Scope): FlowNode {
  const { id, kind } = element;
  const scope = kind === 'step' ? outer.enter(element.properties).scope : outer;
  const next = kind === 'decision' ? undefined : scope.attribute(element.next);
  const children = kind === 'flow' ? element.elements : kind === 'split' ? element.flows : [];
  return {
    id,
    kind,
    artifacts: workersOf(element).map(({ ref }) => scope.attribute(ref) ?? ref),
    isPartitioned: kind === 'step' && (element.partition ?? element.grid?.parallel) !== undefined,
    transitions: [
      ...transitionsOf(element).map((transition) => transitionOf(transition, scope)),
      ...(next === undefined ? [] : [{ kind: 'next', on: null, to: next, exitStatus: null } as const]),
    ],
    children: children.map((child) => nodeOf(child, scope)),
  };
}

/** The ways through a job, as these values make them. */
export function flowOf(job: Job, values: ScopeValues): FlowNode[] {
  const { scope } = new Scope(values).enter(job.properties);
  return job.elements.map((element) => nodeOf(element, scope));
}
