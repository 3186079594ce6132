import { errorMessage } from '../engine/failure.js';
import type { SubJobs } from '../engine/grid/parallel/sub-jobs.js';
import { parallelMessages } from '../messages/catalogue/parallel.js';
import { BatchError, messageOf } from '../messages/errors.js';
import type { SubJobsAnswer, SubJobsCall } from '../servant/protocol.js';

/** The controller's end of `remoteSubJobs`. It throws nothing. */
export async function serveSubJobs(subJobs: SubJobs, { call, method, given }: SubJobsCall): Promise<SubJobsAnswer> {
  try {
    return { call, result: await Reflect.apply(subJobs[method], subJobs, given) };
  } catch (error) {
    const refusal = error instanceof BatchError ? messageOf(error) : parallelMessages.notServed(errorMessage(error));
    return { call, refusal };
  }
}
