import { jobMessages } from '../messages/catalogue/job.js';
import { checkPaths } from './check-paths.js';
import { checkValues } from './check-values.js';
import { collectDiagnostics, type Diagnostic, diagnostic, inDocumentOrder } from './diagnostic.js';
import { holdsExpression } from './job-graph.js';
import { allElements, type Job, type JobElement } from './model.js';

/** Every fault that can be found without the application or the job's parameters, however the job was written. */
export function checkJob(job: Job): Diagnostic[] {
  return inDocumentOrder(collectDiagnostics(faults(job)));
}

function* faults(job: Job): Generator<Diagnostic> {
  const firstWithId = new Map<string, JobElement>();
  for (const owner of [job, ...allElements(job.elements)]) {
    const { id, location } = owner;
    const earlier = firstWithId.get(id);
    if (id === '')
      yield diagnostic(jobMessages.emptyValue('id', `a ${'kind' in owner ? owner.kind : 'job'}`), location);
    else if (holdsExpression(id)) yield diagnostic(jobMessages.expressionInId(id), location);
    else if (earlier) yield diagnostic(jobMessages.duplicateId(id, earlier.location?.line), location);
    else if ('kind' in owner) firstWithId.set(id, owner);
    yield* checkValues(owner);
  }
  yield* checkPaths(job);
}
