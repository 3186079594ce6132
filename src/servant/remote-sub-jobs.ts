// A top job's orders go to its controller, which alone can launch jobs.
import type { SubJobs } from '../engine/grid/parallel/sub-jobs.js';
import { BatchError } from '../messages/errors.js';
import { report } from './controller-link.js';
import type { SubJobsAnswer } from './protocol.js';

const waiting = new Map<number, (answer: SubJobsAnswer) => void>();
let callCount = 0;

function remote<Method extends keyof SubJobs>(method: Method): SubJobs[Method] {
  const send = async (...given: unknown[]) => {
    const call = ++callCount;
    const { result, refusal } = await new Promise<SubJobsAnswer>((resolve) => {
      waiting.set(call, resolve);
      report({ type: 'sub-jobs', call, method, given });
    });
    waiting.delete(call);
    if (refusal) throw new BatchError(refusal);
    return result;
  };
  return send as SubJobs[Method];
}

export const remoteSubJobs: SubJobs = {
  look: remote('look'),
  collected: remote('collected'),
  submit: remote('submit'),
  restart: remote('restart'),
  control: remote('control'),
  abandon: remote('abandon'),
  mergeLog: remote('mergeLog'),
};

export function takeAnswer(answer: SubJobsAnswer): void {
  waiting.get(answer.call)?.(answer);
}
