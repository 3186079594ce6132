import { userInfo } from 'node:os';
import { isEmulated } from '../system.js';
import { Allocation, DataSet } from './data-set.js';

/** Allocates a data set under the user's own prefix, writes it, reads it and deletes it. */
export async function tryDataSet(): Promise<string> {
  const name = { base: `${isEmulated ? 'TRIAL' : userInfo().username.toUpperCase()}.ZBATCH.DOCTOR` };
  const record = Buffer.from([0x00, 0x15, 0xc1, 0xff]);
  const allocation = new Allocation(name, 'NEW', {
    recfm: 'VB',
    lrecl: 84,
    spaceUnit: 'TRK',
    primary: 1,
    secondary: 0,
  });
  try {
    await new DataSet(name, 'replace', allocation).use((dataSet) => dataSet.write([record]));
    const records = await new DataSet(name, 'read', allocation).use((dataSet) => dataSet.read());
    if (!Buffer.concat(records).equals(record)) throw new Error(`${name.base} did not give back what was written`);
  } finally {
    allocation.free({ deletes: true });
  }
  return `${isEmulated ? 'an emulated data set' : name.base} is allocated, written, read and deleted`;
}
