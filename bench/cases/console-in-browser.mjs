// The console in Chromium, from a change of address to the painted page, on the repository of console.mjs.
import { chromium } from 'playwright-core';
import { median } from '../compare.mjs';
import { withConsoleSite } from '../console-site.mjs';

export const target = 500;
export const atMost = true;
export const compares = "Milliseconds until Chromium has drawn the console's slowest page, among 100,000 jobs";

/** Each page's address, and all that must be there before it counts as drawn. */
const pagesOf = (jobs) => ({
  overview: ['/', '.tile', '.bar'],
  jobs: ['/jobs', 'td .job-link'],
  search: ['/jobs?name=post-17&state=failed', 'td .job-link'],
  job: [`/jobs/${jobs}`, '.node', '.bar'],
  'past runs': [`/jobs/${jobs}/history`, '.columns'],
  '100 MB log': ['/jobs/1/log', '.log-line'],
  usage: ['/usage', '.card:first-child .bars', '.card:last-child .bars'],
});

/** Runs in the page. */
async function timeToDraw([place, ...parts]) {
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  location.hash = '/nowhere';
  while (!document.title.startsWith('No such page')) await frame();
  const start = performance.now();
  location.hash = place;
  do await frame();
  while (!parts.every((part) => document.querySelector(part)) && performance.now() - start < 60_000);
  await frame();
  return performance.now() - start;
}

export function measure({ quick, folder, uses }) {
  const [jobs, logBytes, rounds] = quick ? [10_000, 1e7, 3] : [100_000, 1e8, 7];
  return withConsoleSite({ folder, jobs, logBytes }, async (link) => {
    const browser = await chromium.launch({ executablePath: '/usr/bin/chromium', args: ['--disable-gpu'] });
    try {
      uses([`Chromium ${browser.version()}`]);
      const page = await browser.newPage();
      await page.goto(link.href);
      await page.locator('.tile').first().waitFor();
      const results = [];
      for (const [name, drawn] of Object.entries(pagesOf(jobs))) {
        const times = [];
        for (let round = 0; round < rounds; round++) times.push(await page.evaluate(timeToDraw, drawn));
        results.push({ name, ratio: median(times), range: [Math.min(...times), Math.max(...times)] });
      }
      const [{ ratio, range }] = results.sort((a, b) => b.ratio - a.ratio);
      return {
        ratio,
        range,
        detail: `${results.map(({ name, ratio }) => `${name} ${Math.round(ratio)}`).join(', ')} ms`,
      };
    } finally {
      await browser.close();
    }
  });
}
