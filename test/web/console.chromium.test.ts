import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { expect, test } from 'vitest';
import { accessibilityFaults, openPage } from '../support/browser.js';
import { startZbatch } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { tempFolder, writeFiles } from '../support/folders.js';
import { APPLICATION, follow, press, reaches, sees, signIn, startSite } from './site.js';

const MARKUP = '<img src=x onerror=document.title=1><script>document.title=1</script>';

const visit = (page: Page, place: string) => page.goto(new URL(`#${place}`, page.url()).href);
const shows = (page: Page, selector: string, texts: unknown[]) =>
  eventually(async () => expect(await page.locator(selector).allInnerTexts()).toEqual(texts));

async function download(page: Page, name: string): Promise<string> {
  const [file] = await Promise.all([page.waitForEvent('download'), follow(page, name)]);
  return readFileSync(await file.path(), 'utf8');
}

test('a job is submitted, fails, tells why, and completes after a restart; markup in it stays text', async () => {
  const { server, open, call } = await startSite();
  const page = await open('admin');
  async function showsAsText(text: string) {
    await sees(page, text);
    expect(await page.locator('body img, body script').count()).toBe(0);
  }

  await sees(page, 'Nothing is running');
  await follow(page, 'Submit a job');
  await page.getByLabel('Job', { exact: true }).selectOption({ label: 'app / post' });
  await sees(page, 'Default: none');
  await page.getByLabel('note').fill(MARKUP);
  await page.getByLabel('password').fill('swordfish');

  // The first answer is lost.
  await page.route('**/api/v1/jobs', (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await press(page, 'Submit job');
  await sees(page, 'It is safe to submit it again');
  await press(page, 'Submit job');
  await reaches(page, 'Failed');
  expect((await call('/jobs')).total).toBe(1);

  await sees(page, 'Failed in step book');
  await shows(page, '.causes p', [
    `Error: Cannot convert ${MARKUP}`,
    expect.stringMatching(/^Caused by RangeError: No rate/),
  ]);
  await shows(page, '.node', [
    expect.stringMatching(/^greet\s+Completed/),
    expect.stringMatching(/^book\s+Failed · 6 read/),
  ]);
  await follow(page, 'See the errors in the log');
  await page.getByRole('log').getByText('No rate').first().waitFor();
  await follow(page, 'Log');
  await showsAsText(`Note: ${MARKUP}`);
  await follow(page, 'Parameters');
  await shows(page, 'td code', [MARKUP, '********', 'none']);

  await follow(page, 'Rejects 1');
  await showsAsText(`Closed account ${MARKUP}`);
  expect(await page.locator('.rejects pre').innerText()).not.toContain('DE02120300003');
  expect(await download(page, 'CSV')).toContain('Closed account');
  await press(page, 'Reveal');
  await page.getByLabel('Reason').fill('the customer has called');
  await page.keyboard.press('Enter');
  await showsAsText('DE02120300003');

  await follow(page, 'Overview');
  await showsAsText(`Cannot convert ${MARKUP}`);
  await follow(page, 'post #1');
  await press(page, 'Restart');
  await page.getByLabel('rate').fill('1.07');
  await press(page, 'Restart job');
  await reaches(page, 'Completed');
  // The secret has been kept, and not replaced by its mask.
  const booked = [1, 2, 4, 5, 6, 7, 8, 9, 10].map((n) => `${n} swordfish\n`).join('');
  expect(readFileSync(join(server.folder, 'work/app/booked'), 'utf8')).toBe(booked);

  await follow(page, 'History');
  await follow(page, 'Execution 1');
  await sees(page, 'This is an earlier execution');
  await sees(page, 'Failed in step book');
  expect(await page.title()).toBe('Completed: post #1 · zbatch');
});

test('a monitor sees everything and can do nothing, and a session ends', async () => {
  const { server, run, call } = await startSite();
  const [page] = await Promise.all([openPage(`${server.url}/#/jobs/1`), run('post')]);
  await signIn(page, 'monitor', 'wrong');
  await page.getByRole('alert').waitFor();
  await signIn(page, 'monitor');
  await sees(page, 'No rate');
  await follow(page, 'Rejects 1');
  await sees(page, 'Masked');
  await shows(page, 'main button', []);
  await shows(page, 'header nav a', ['Overview', 'Jobs', 'Schedules', 'Definitions', 'Executors', 'Usage']);

  const restart = {
    method: 'POST',
    headers: { 'X-Zbatch-Console': '1', 'Content-Type': 'application/json' },
    body: '{}',
  };
  expect(await page.evaluate(async (init) => (await fetch('api/v1/jobs/1/restart', init)).status, restart)).toBe(403);
  expect((await call('/jobs/1')).earlierExecutions).toEqual([]);
  await follow(page, 'Jobs');
  await sees(page, '1 job');
  expect(await page.locator('table input').count()).toBe(0);
  await visit(page, '/submit');
  await sees(page, 'Your roles do not let you submit jobs');

  await page.context().clearCookies();
  await follow(page, 'Jobs');
  await sees(page, 'Your session has ended');
  await signIn(page, 'monitor');
  await sees(page, '1 job');
  await press(page, 'Account of monitor');
  await press(page, 'Sign out');
  await page.getByLabel('Password').waitFor();
  expect(await page.context().cookies()).toEqual([]);
});

test('jobs are found, overridden, and purged several at once after a question, by keyboard too', async () => {
  const { open, run, call } = await startSite();
  await run('post', { note: 'north' });
  await run('post', { note: 'south' });
  const [page] = await Promise.all([open('admin'), run('halves')]);
  const lists = (...names: string[]) => shows(page, 'td .job-link', names);
  const keys = async (...presses: string[]) => {
    for (const key of presses) await page.keyboard.press(key);
  };

  await keys('g', 'j');
  await lists('Nightly #3', 'post #2', 'post #1');
  await press(page, /2 sub-jobs/);
  await shows(page, 'tr.child .job-link .muted', ['#4', '#5']);
  await keys('/', 'O', 's');
  await lists('post #2', 'post #1');
  await page.getByLabel('Parameter').fill('note=s*');
  await lists('post #2');
  await press(page, 'Failed');
  expect(new URL(page.url()).hash).toBe('#/jobs?name=Os&parameter=note%3Ds*&state=failed');
  await page.reload();
  await lists('post #2');

  await keys('j', 'Enter');
  await press(page, 'Restart');
  await page.getByLabel('Override').selectOption('Reject the record that failed');
  await page.getByLabel('Reason').fill('the bank will resend it');
  await press(page, 'Restart with override');
  await reaches(page, 'Completed');
  await sees(page, 'Restarted by admin to reject the record that failed, because: the bank will resend it');
  await page.getByRole('link', { name: 'Rejects 2' }).waitFor();

  expect(await page.evaluate('document.activeElement.tagName')).toBe('MAIN');

  await visit(page, '/jobs/1');
  await press(page, 'Abandon');
  await press(page, 'Abandon job');
  await follow(page, 'Submit it again');
  await sees(page, 'That job has committed work');
  expect(await page.getByLabel('note').inputValue()).toBe('north');

  await keys('g', 'j');
  await lists('Nightly #3', 'post #2', 'post #1');
  await keys('j', 'j', 'x', 'j', 'x');
  await press(page, 'Purge');
  await sees(page, 'Purge 2 jobs?');
  await keys('Enter', 'Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect((await call('/jobs')).total).toBe(5);

  // Someone else is quicker with one of them.
  await press(page, 'Purge');
  await page.evaluate(() => fetch('api/v1/jobs/2', { method: 'DELETE', headers: { 'X-Zbatch-Console': '1' } }));
  await press(page, 'Purge 2 jobs');
  await sees(page, '1 of 2 jobs purged');
  await keys('Escape');
  await lists('Nightly #3');
  await visit(page, '/jobs/1');
  await sees(page, 'There is no such job');
});

test('zbatch console opens by its link; a log is followed, searched and paged; an outage is told', async () => {
  const folder = tempFolder();
  writeFiles(join(folder, 'app'), APPLICATION);
  const command = startZbatch(folder, ['console', '--app', 'app', '--no-open']);
  const [link] = await command.printed(/http:\S+/);
  const page = await openPage(link);
  const numbers = async () => ((await page.getByRole('log').innerText()).match(/(?<=line )\d+/g) ?? []).map(Number);
  const holds = (first: number, last: number) =>
    eventually(async () =>
      expect(await numbers()).toEqual(Array.from({ length: last - first + 1 }, (_, n) => first + n)),
    );

  await follow(page, 'Definitions');
  expect(page.url()).not.toContain('token');
  await follow(page, 'chatter');
  await press(page, 'Submit job');
  await follow(page, 'Log');
  await sees(page, 'line 1500.');
  await press(page, 'End');
  await holds(1301, 1500);
  for (const place of [folder, join(folder, 'app')]) writeFiles(place, { go: '' });
  await sees(page, 'The gate is open');

  // No more than 1,000 entries are held.
  for (const first of [1101, 901, 701, 501, 301]) {
    await press(page, 'Show older');
    await sees(page, `line ${first}.`);
  }
  await holds(301, 1300);
  await press(page, 'Show newer');
  await holds(501, 1500);

  await page.getByLabel('Search the log').fill('LINE 77.');
  await shows(page, 'mark', ['line 77.']);
  await page.locator('.log-line a').click();
  await holds(57, 276);
  expect(await download(page, 'Download')).toContain('line 1500.');

  await press(page, 'Suspend');
  await reaches(page, 'Suspended');
  await press(page, 'Resume');
  await reaches(page, 'Running');
  await page.context().setOffline(true);
  await sees(page, 'Disconnected.');
  await reaches(page, 'Running');
  await page.context().setOffline(false);
  await page.getByText('Disconnected.').waitFor({ state: 'detached' });
  await press(page, 'Stop');
  await press(page, 'Stop job');
  await reaches(page, 'Stopped');
});

test('schedules, definitions and executors are managed, and every page is accessible in light and dark, and fits a phone', async () => {
  const { open, run, call } = await startSite('<batchJmsDispatcher/><batchJmsExecutor/>');
  const [page] = await Promise.all([open('admin', '/schedules'), run('post', { note: 'x'.repeat(300) })]);

  await press(page, 'New schedule');
  await page.getByLabel('Name', { exact: true }).fill('yearly');
  await page.getByLabel('Job', { exact: true }).selectOption({ label: 'app / post' });
  await page.getByLabel('Cron expression').fill('0 0 29 2 *');
  await page.getByLabel('note').fill('kept');
  await page.getByLabel('rate').fill('1');
  await press(page, 'Save');
  await press(page, 'Edit');
  await page.getByLabel('rate').fill('2');
  await press(page, 'Save');
  await press(page, 'Pause');
  await page.getByText('Paused', { exact: true }).waitFor();
  expect(await call('/schedules/yearly')).toMatchObject({ paused: true, parameters: { note: 'kept', rate: '2' } });

  await follow(page, 'Definitions');
  await press(page, 'Edit');
  await page.getByLabel('Jobs that run at once').fill('3');
  await press(page, 'Save');
  await page.getByRole('cell', { name: '3', exact: true }).waitFor();
  await press(page, 'Save a job');
  await page.getByLabel('Name', { exact: true }).fill('talk');
  await page.getByLabel('Job XML or xJCL').fill(APPLICATION['jobs/chatter.xml']);
  await press(page, 'Save');
  await page.getByRole('cell', { name: 'talk' }).first().waitFor();

  await follow(page, 'Executors');
  await press(page, 'Drain');
  await press(page, 'Drain');
  await sees(page, 'Drained');
  await visit(page, '/submit?savedJob=talk');
  await page.getByLabel('Application').fill('app');
  await page.waitForURL(/application=app/);
  await press(page, 'Submit job');
  await reaches(page, 'Queued');
  await follow(page, 'Executors');
  await page.getByRole('listitem').filter({ hasText: '#2' }).getByText(/drain/).waitFor();

  const landmarks = {
    '/': '.bar',
    '/jobs': 'td .job-link',
    '/jobs/1': '.node',
    '/jobs/1/log': '.log-line',
    '/jobs/1/rejects': '.rejects pre',
    '/jobs/1/parameters': 'td code',
    '/jobs/1/definition': '.source',
    '/jobs/1/history': '.empty:not(.loading)',
    '/submit?application=app&job=post': '.parameters',
    '/schedules': 'td code',
    '/definitions': 'abbr',
    '/executors': '.meter',
    '/usage': '.bars',
  };
  for (const [place, landmark] of Object.entries(landmarks)) {
    await visit(page, place);
    await page.locator(landmark).first().waitFor();
    for (const [colorScheme, width] of [
      ['light', 1280],
      ['dark', 375],
    ] as const) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      expect(await accessibilityFaults(page), `${place} in ${colorScheme}`).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth'), place).toBe(width);
    }
  }
});
