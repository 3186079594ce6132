// A job of one batchlet that does nothing, through Liberty's REST API. Both servers are up throughout, and take turns.
import { withBatchServer, zbatchServer } from '../batch-server.mjs';
import { alternate, median, ratioOf } from '../compare.mjs';
import { openLiberty } from '../peers/liberty.mjs';
import { withPostgres } from '../postgres.mjs';

export const figures = {
  'empty-jobs': { target: 5, compares: 'Empty jobs a second through a server, from four clients', peer: 'Liberty' },
  'empty-job-latency': { target: 0.2, atMost: true, compares: 'One such job, from submit to end', peer: 'Liberty' },
};

const CLIENTS = 4;

async function timesOf(runJob, clients, ms) {
  const times = [];
  const until = performance.now() + ms;
  async function client() {
    for (let start = performance.now(); start < until; start = performance.now()) {
      await runJob();
      times.push(performance.now() - start);
    }
  }
  await Promise.all(Array.from({ length: clients }, client));
  return times;
}

async function turnOf(runJob, ms) {
  const start = performance.now();
  const { length } = await timesOf(runJob, CLIENTS, ms);
  const rate = length / ((performance.now() - start) / 1000);
  return { rate, latency: median(await timesOf(runJob, 1, ms / 2)) };
}

async function race(ours, theirs, quick) {
  for (const runJob of [ours, theirs]) await runJob();
  // The JVM takes longer to compile its code.
  await timesOf(ours, CLIENTS, quick ? 5000 : 10_000);
  await timesOf(theirs, CLIENTS, quick ? 15_000 : 40_000);
  const rounds = await alternate({ ours: () => turnOf(ours, 3000), theirs: () => turnOf(theirs, 3000) }, quick ? 1 : 3);
  return {
    'empty-jobs': ratioOf(rounds, ({ ours, theirs }) => [ours.rate, theirs.rate], 'jobs/s'),
    'empty-job-latency': ratioOf(rounds, ({ ours, theirs }) => [ours.latency, theirs.latency], 'ms'),
  };
}

export function measure({ quick, folder, uses }) {
  const liberty = openLiberty();
  uses(liberty.versions);
  return withPostgres((url) =>
    withBatchServer(zbatchServer, { name: 'zbatch', folder, url }, (ours) =>
      withBatchServer(liberty, { name: 'liberty', folder, url }, (theirs) => race(ours, theirs, quick)),
    ),
  );
}
