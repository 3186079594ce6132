// The peak resident memory of the controller and its servants in an EBCDIC-to-SQLite load, and in one ten times as
// large. The ratio is the small load's peak over the large one's. Linux only.
import { childrenOf, processStatus } from '../../scripts/process-tree.mjs';
import { prepareLoad, runLoad } from '../payment-load.mjs';

export const target = 0.9;

/** The system keeps each process's peak, so only growth after the last look can be missed. */
const LOOK_MS = 50;

async function peakOfLoad(folder, count) {
  prepareLoad(folder, count);
  const peaks = new Map();
  let timer;
  const look = (controller) => {
    for (const status of [processStatus(controller), ...childrenOf(controller)]) {
      if (status?.peakBytes) peaks.set(status.pid, status.peakBytes);
    }
  };
  await runLoad(folder, count, ({ pid }) => {
    timer = setInterval(look, LOOK_MS, pid);
  }).finally(() => clearInterval(timer));
  const bytes = [...peaks.values()].reduce((sum, peak) => sum + peak);
  const mebibytes = Math.round(bytes / 2 ** 20);
  return { bytes, text: `${mebibytes} MiB in ${peaks.size} processes for ${count.toLocaleString('en-US')} records` };
}

export async function measure({ quick, folder }) {
  const count = quick ? 200_000 : 1_000_000;
  const small = await peakOfLoad(folder, count);
  const large = await peakOfLoad(folder, count * 10);
  return { ratio: small.bytes / large.bytes, detail: `${small.text}; ${large.text}` };
}
