// What the console's pages ask of the server, over HTTP, with 100,000 jobs, 1,000 queued ones and a log of 100 MB.
import { withConsoleSite } from '../console-site.mjs';

const inMs = (target, compares) => ({ target, atMost: true, compares: `Milliseconds for ${compares}` });

export const figures = {
  'console-pages': inMs(100, "the slowest request of the console's pages, among 100,000 jobs"),
  'console-search': inMs(250, 'the slowest search of 100,000 jobs'),
  'console-log': inMs(50, 'the slowest page of a 100 MB log'),
  'console-log-search': inMs(2000, 'a search through all of a 100 MB log'),
};

const TOP_JOBS = '/jobs?topInstanceId=none';
const LOG = '/executions/1/log/entries';

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

async function signIn({ port, hash }) {
  const root = `http://127.0.0.1:${port}/api/v1`;
  const headers = { 'X-Zbatch-Console': '1', 'Content-Type': 'application/json' };
  const body = JSON.stringify({ token: hash.replace('#token=', '') });
  const session = await fetch(`${root}/session`, { method: 'POST', headers, body });
  const [Cookie] = session.headers.get('Set-Cookie').split(';');
  return async (path) => {
    const response = await fetch(root + path, { headers: { Cookie } });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    return response.json();
  };
}

/** Each is a path, or a function that makes several requests. */
async function slowestOf(requests, get, rounds) {
  const results = [];
  for (const [name, request] of Object.entries(requests)) {
    const times = [];
    for (let round = 0; round < rounds; round++) {
      const start = performance.now();
      await (typeof request === 'string' ? get(request) : request());
      times.push(performance.now() - start);
    }
    results.push({ name, ratio: median(times), range: [Math.min(...times), Math.max(...times)] });
  }
  const [{ ratio, range }] = results.sort((a, b) => b.ratio - a.ratio);
  return { ratio, range, detail: `${results.map(({ name, ratio }) => `${name} ${Math.round(ratio)}`).join(', ')} ms` };
}

async function searchLog(get, query) {
  for (let page = { newer: 'start', hasNewer: true }; page.hasNewer; )
    page = await get(`${LOG}?${query}&after=${page.newer}`);
}

export function measure({ quick, folder }) {
  const [jobs, logBytes, rounds] = quick ? [10_000, 1e7, 3] : [100_000, 1e8, 7];
  return withConsoleSite({ folder, jobs, logBytes }, async (link) => {
    const get = await signIn(link);
    const weekAgo = new Date(Date.now() - 7 * 86_400_000).toISOString();
    const pages = {
      overview: '/overview',
      timeline: '/timeline?hours=24',
      jobs: TOP_JOBS,
      filters: '/job-facets',
      job: `/jobs/${jobs}`,
      flow: `/jobs/${jobs}/definition`,
      'past runs': `/jobs/${jobs}/history`,
      usage: `/usage?by=submitter&from=${weekAgo}`,
    };
    const searches = {
      text: `${TOP_JOBS}&q=POST-17`,
      'text that none has': `${TOP_JOBS}&q=nothing`,
      name: `${TOP_JOBS}&jobName=post-17&application=ledger-17`,
      state: `${TOP_JOBS}&batchStatus=FAILED`,
      time: `${TOP_JOBS}&createdFrom=${weekAgo}`,
      parameter: `${TOP_JOBS}&parameter=day=day-47*`,
      'last page': `${TOP_JOBS}&sort=jobName&offset=${jobs}`,
    };
    const [{ cursor }] = (await get(`${LOG}?after=start&limit=1&search=account ${logBytes / 1000} `)).items;
    const logPages = { end: LOG, start: `${LOG}?after=start`, within: `${LOG}?from=${cursor}` };
    const logSearches = { text: () => searchLog(get, 'search=overdrawn'), level: () => searchLog(get, 'level=warn') };
    return {
      'console-pages': await slowestOf(pages, get, rounds),
      'console-search': await slowestOf(searches, get, rounds),
      'console-log': await slowestOf(logPages, get, rounds),
      'console-log-search': await slowestOf(logSearches, get, 3),
    };
  });
}
