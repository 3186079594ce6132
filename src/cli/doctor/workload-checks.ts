import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { smfMessages, zosMessages } from '../../messages/catalogue/workload.js';
import type { ServerConfig } from '../../server/config/server-config.js';
import type { SmfSettings } from '../../server/config/smf.js';
import type { WorkloadPolicy } from '../../server/workload/classification.js';
import { ACTIVITY } from '../../zos/smf/activity-record.js';
import { BATCH } from '../../zos/smf/batch-record.js';
import { SmfWriter } from '../../zos/smf/smf-writer.js';
import { policyEnvironment } from '../../zos/wlm.js';
import { type Check, inScratchFolder, isZos, tryInChild } from './check.js';

const WLM_MODULE = new URL('../../../dist/zos/wlm.js', import.meta.url);

const nearestFolder = (path: string): string => (existsSync(path) ? path : nearestFolder(dirname(path)));

function smfCheck({ type, file }: SmfSettings): Check {
  function ask(dump: string) {
    const writer = new SmfWriter(type, dump);
    const dropped = [ACTIVITY, BATCH].find(({ subtype }) => !writer.isRecorded(subtype));
    const detail = new SmfWriter(type, file).destination;
    return dropped ? { detail, fix: smfMessages.notRecorded(type, dropped.subtype) } : detail;
  }
  return {
    id: 'smf',
    needs: 'system-addon',
    fix: zosMessages.mendSmf(),
    // Asking makes a dump that is not there yet.
    run: () =>
      isZos || existsSync(file)
        ? ask(file)
        : inScratchFolder((folder) => ask(join(folder, 'trial')), nearestFolder(file)),
  };
}

/** Each in a process of its own, whose priority it may change for good. */
function wlmCheck({ collectionName, defaultClass, serviceClasses }: WorkloadPolicy): Check {
  const classes = [...new Set([defaultClass, ...serviceClasses.keys()])];
  const join = (transactionClass: string) => {
    const qualifiers = { transactionClass, collectionName, transactionName: 'DOCTOR', user: '', accounting: '' };
    return tryInChild(`
      Object.assign(process.env, ${JSON.stringify(policyEnvironment(serviceClasses))});
      const { joinWorkUnit } = await import(${JSON.stringify(WLM_MODULE)});
      joinWorkUnit(${JSON.stringify(qualifiers)})();`);
  };
  return {
    id: 'wlm',
    needs: 'system-addon',
    fix: zosMessages.mendWlm(),
    async run() {
      for (const transactionClass of classes) await join(transactionClass);
      return `work units of ${classes.join(', ')} are created, joined and left`;
    },
  };
}

export const workloadChecks = ({ smf, workload }: ServerConfig): Check[] => [
  ...(smf ? [smfCheck(smf)] : []),
  ...(workload.collectionName === undefined ? [] : [wlmCheck(workload)]),
];
