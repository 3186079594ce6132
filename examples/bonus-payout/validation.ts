import type { ArtifactContext, ItemProcessor, ItemReader, ItemWriter, StepContext, StepListener } from 'zbatch';
import { accountReader } from './account-file.js';
import { tableReader } from './account-table.js';
import { type Account, wholeNumber } from './settings.js';

/** Null stands for a side that has run out. */
interface Pair {
  inFile: Account | null;
  inTable: Account | null;
}

const countOf = (step: StepContext) => Number(step.persistentUserData ?? 0);

/** Reads the file and the table in step. Its checkpoint is theirs, side by side. */
export function pairReader(context: ArtifactContext): ItemReader<Pair, { file: unknown; table: unknown }> {
  const { properties, job } = context;
  const failAfter = properties.forceFailure === undefined ? undefined : wholeNumber(properties, 'forceFailure');
  const file = accountReader(context);
  const table: ItemReader<Account> = tableReader(context);
  let read = 0;
  return {
    async open(checkpoint) {
      await file.open(checkpoint?.file ?? null);
      await table.open?.(checkpoint?.table ?? null);
    },
    async readItem() {
      const pair = { inFile: file.readItem(), inTable: await table.readItem() };
      if (pair.inFile && read++ === failAfter) {
        job.exitStatus = `FORCE FAILURE ON = ${failAfter} AT ${pair.inFile.number}`;
        throw new Error(job.exitStatus);
      }
      return pair.inFile || pair.inTable ? pair : null;
    },
    checkpointInfo: async () => ({ file: file.checkpointInfo(), table: await table.checkpointInfo?.() }),
    progress: file.progress,
    async close() {
      file.close();
      await table.close?.();
    },
  };
}

export function checkPair({ job }: ArtifactContext): ItemProcessor<Pair, Pair> {
  const bonus = wholeNumber(job.properties, 'bonusAmount');
  return {
    processItem(pair) {
      const { inFile, inTable } = pair;
      const isSame = inFile && inTable && inFile.number === inTable.number && inFile.code === inTable.code;
      if (isSame && inFile.balance + bonus === inTable.balance) return pair;
      throw new Error(`The file and the table do not agree, with a bonus of ${bonus}: ${JSON.stringify(pair)}`);
    },
  };
}

/** Persistent user data commits with each chunk, so the count is right after any restart. */
export function countPairs({ step }: ArtifactContext): ItemWriter<Pair> {
  return {
    writeItems(pairs) {
      step.persistentUserData = countOf(step) + pairs.length;
    },
  };
}

export function checkCount({ job, step }: ArtifactContext): StepListener {
  const expected = wholeNumber(job.properties, 'numRecords');
  return {
    afterStep() {
      const count = countOf(step);
      if (step.batchStatus === 'COMPLETED' && count !== expected) {
        throw new Error(`${count} accounts were checked, but numRecords is ${expected}.`);
      }
      step.exitStatus = `${count}`;
    },
  };
}
