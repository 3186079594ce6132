import { appendFileSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type ArtifactContext, type CIWork, defineApplication } from 'zbatch';
import { mailerClasses } from './mailer.js';

/** Works out pi for as long as it is told to, and notes the result in a file. */
function simpleWork({ properties, dataPath }: ArtifactContext): CIWork {
  let isReleased = false;
  return {
    async run() {
      const end = performance.now() + Number(properties.calculationTimeInSecs) * 1000;
      let [quarter, term] = [0, 0];
      do {
        for (const last = term + 100_000; term < last; term++) quarter += (term % 2 ? -1 : 1) / (2 * term + 1);
        await nextTurn();
      } while (!isReleased && performance.now() < end);
      appendFileSync(dataPath(properties.outputFileName ?? ''), `pi is about ${(4 * quarter).toFixed(3)}\n`);
    },
    release() {
      isReleased = true;
    },
  };
}

export default defineApplication({
  dataSources: { 'jdbc/mailer': 'sqlite:mailer.db' },
  artifacts: { 'com.ibm.websphere.ci.samples.SimpleCIWork': simpleWork, ...mailerClasses },
});
