import { setTimeout as sleep } from 'node:timers/promises';
import { type ArtifactContext, type Batchlet, defineApplication } from 'zbatch';

/** Sleeps a second at a time, and sees a stop in between. */
function sleepyBatchlet({ properties: { seconds = '' }, signal, log }: ArtifactContext): Batchlet {
  if (!/^\d+$/.test(seconds)) throw new Error(`sleep.time.seconds is "${seconds}", but must be a whole number.`);
  return {
    async process() {
      log.info(`Sleeping for ${seconds} s.`);
      let slept = 0;
      for (; slept < Number(seconds) && !signal.aborted; slept++) await sleep(1000);
      return `SleepyBatchlet:i=${slept};stopRequested=${signal.aborted}`;
    },
  };
}

export default defineApplication({ artifacts: { sleepyBatchlet } });
