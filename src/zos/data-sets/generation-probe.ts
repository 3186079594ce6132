// A program that prints the absolute name of a relative generation, or nothing. An address space keeps the (0) that it
// first saw, and a servant runs many jobs, so each question is put by a new process.
import { errorMessage } from '../../engine/failure.js';
import { MissingDataSet } from './addon.js';
import { Allocation, DataSet, describeDataSet, patiently } from './data-set.js';

const PATIENCE_SECONDS = 30;
const [base = '', relative = '0', newest] = process.argv.slice(2);

const nameOf = (generation: number) => patiently(PATIENCE_SECONDS, () => describeDataSet({ base, generation })?.name);

/** Only an allocation tells an empty group from none at all, and which number comes next in it. */
async function next(): Promise<string | undefined> {
  const name = { base, generation: 1 };
  const least = { recfm: 'FB', lrecl: 80, spaceUnit: 'TRK', primary: 1, secondary: 0 } as const;
  let allocation: Allocation | undefined;
  try {
    allocation = await patiently(PATIENCE_SECONDS, () => new Allocation(name, 'NEW', least));
    return await new DataSet(name, 'replace', allocation).use(({ description }) => description.name);
  } catch (error) {
    if (error instanceof MissingDataSet) return undefined;
    throw error;
  } finally {
    allocation?.free({ deletes: true });
  }
}

/** Counts back from the job's own (0), which later generations may have followed. */
async function earlier(): Promise<string | undefined> {
  for (let at = 0; ; at--) {
    const name = await nameOf(at);
    if (name === undefined) return undefined;
    if (name === newest) return nameOf(at + Number(relative));
  }
}

try {
  console.log((await (Number(relative) > 0 ? next() : newest ? earlier() : nameOf(0))) ?? '');
} catch (error) {
  console.error(errorMessage(error));
  process.exitCode = 1;
}
