import { errorMessage } from '../../engine/failure.js';
import { workloadMessages } from '../../messages/catalogue/workload.js';
import type { Message } from '../../messages/message.js';

export type Tell = (message: Message) => void;

/** Looks something up for a job, now and then every `everyMs`. A failure is told once, and never fails the job. */
export async function keepLooking(what: string, everyMs: number, tell: Tell, look: () => Promise<void>) {
  let lastCause = '';
  let underWay: Promise<void> | undefined;
  const attempt = async () => {
    try {
      await look();
      lastCause = '';
    } catch (error) {
      if (errorMessage(error) !== lastCause) tell(workloadMessages.notWatched(what, errorMessage(error)));
      lastCause = errorMessage(error);
    }
  };
  await attempt();
  const timer = setInterval(() => {
    underWay ??= attempt().then(() => {
      underWay = undefined;
    });
  }, everyMs).unref();
  return {
    async stop({ looksAgain = false } = {}) {
      clearInterval(timer);
      await underWay;
      if (looksAgain) await attempt();
    },
  };
}
