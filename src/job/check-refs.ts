import { jobMessages } from '../messages/catalogue/job.js';
import { didYouMean } from '../messages/near-name.js';
import { collectDiagnostics, type Diagnostic, diagnostic } from './diagnostic.js';
import { artifactsOf, errorNamesOf, holdsExpression, reachableElements } from './job-graph.js';
import { allElements, type Job } from './model.js';

/** The names that an application and the built-ins give to job files. */
export interface KnownNames {
  readonly artifacts: readonly string[];
  readonly errors: readonly string[];
}

/** Checks that the artifacts and exception classes that a job names exist. */
export function checkRefs(job: Job, known: KnownNames): Diagnostic[] {
  return collectDiagnostics(faults(job, new Set(known.artifacts), new Set(known.errors)));
}

function* faults(job: Job, artifacts: ReadonlySet<string>, errors: ReadonlySet<string>): Generator<Diagnostic> {
  const isUnknown = (name: string, known: ReadonlySet<string>) => name && !known.has(name) && !holdsExpression(name);
  const reachable = reachableElements(job);
  for (const owner of [job, ...allElements(job.elements)]) {
    const canRun = !('kind' in owner) || reachable.has(owner);
    for (const { ref, location } of artifactsOf(owner)) {
      if (!isUnknown(ref, artifacts)) continue;
      const fault = jobMessages.unknownRef(ref, didYouMean(ref, artifacts));
      yield diagnostic(canRun ? fault : jobMessages.inUnreachable(fault.text), location);
    }
    if (!('kind' in owner) || owner.kind !== 'step') continue;
    for (const name of new Set(errorNamesOf(owner))) {
      if (!isUnknown(name, errors)) continue;
      yield diagnostic(jobMessages.unknownErrorClass(name, didYouMean(name, errors)), (owner.chunk ?? owner).location);
    }
  }
}
