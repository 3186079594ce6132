import { randomInt } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type ArtifactContext, type Batchlet, csvReader, csvWriter, withProperties } from 'zbatch';
import { type Account, wholeNumber } from './settings.js';

const ACCOUNT_CODE = 'CHK';
const ACCOUNTS_PER_WRITE = 10_000;

/** The context for a reader or writer of this instance's file. */
function onFile(context: ArtifactContext): ArtifactContext {
  const { generateFileNameRoot, fileEncoding = 'UTF-8' } = context.job.properties;
  return withProperties(context, {
    path: context.dataPath(`${generateFileNameRoot}.${context.job.instanceId}.csv`),
    encoding: fileEncoding,
    delimiter: ',',
    header: 'false',
    columns: 'number:integer,balance:integer,code',
  });
}

export const accountReader = (context: ArtifactContext) => csvReader<Account>(onFile(context));

/** A batchlet has no checkpoints, so after a stop it writes the whole file again. */
export function generate(context: ArtifactContext): Batchlet {
  const count = wholeNumber(context.job.properties, 'numRecords');
  const account = (number: number) => ({ number, balance: randomInt(1000), code: ACCOUNT_CODE });
  return {
    async process() {
      context.log.info(`Generating ${count} accounts with account code = ${ACCOUNT_CODE}`);
      const file = csvWriter<Account>(onFile(context));
      await file.open(null);
      try {
        for (let first = 0; first < count; first += ACCOUNTS_PER_WRITE) {
          const length = Math.min(ACCOUNTS_PER_WRITE, count - first);
          file.writeItems(Array.from({ length }, (_, index) => account(first + index)));
          // A stop can only arrive while the event loop turns.
          await nextTurn();
          if (context.signal.aborted) return 'STOPPED';
        }
        await file.finish();
        return 'NOCDI';
      } finally {
        await file.close();
      }
    },
  };
}
