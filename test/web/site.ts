// A real server with users, and what a person does in its console.
import type { BrowserContextOptions, Page } from 'playwright-core';
import { openPage } from '../support/browser.js';
import { startServer } from '../support/server.js';
import { jobXml } from '../support/topology.js';
import { jobStep, xjcl } from '../support/xjcl.js';

const given = (defaults: Record<string, string>) =>
  `<properties>${Object.entries(defaults)
    .map(([name, fallback]) => `<property name="${name}" value="#{jobParameters['${name}']}?:${fallback};"/>`)
    .join('')}</properties>`;

const PARAMETERIZER = '<prop name="com.ibm.websphere.batch.parallel.parameterizer" value="Halves"/>';

/** `post` reads ten payments, rejects the third, and fails on the seventh unless it has a rate. */
export const APPLICATION = {
  'index.mjs': `import fs from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    class Closed extends Error {}
    export default { errors: { Closed }, artifacts: {
      greet: ({ job, log }) => ({ process() { log.info('Note: ' + job.properties.note); } }),
      payments({ job }) {
        let n = 0;
        return {
          open(checkpoint) { n = checkpoint ?? 0; },
          checkpointInfo: () => n,
          readItem: () => (n < 10 ? { n: ++n, note: job.properties.note, iban: 'DE0212030000' + n } : null),
        };
      },
      convert: ({ job: { properties: { note, rate } } }) => ({ processItem(payment) {
        if (payment.n === 3) throw new Closed('Closed account ' + note);
        if (payment.n === 7 && rate === 'none') throw new Error('Cannot convert ' + note, { cause: new RangeError('No rate') });
        return payment;
      } }),
      book: ({ job }) => ({ writeItems(items) {
        fs.appendFileSync('booked', items.map(({ n }) => n + ' ' + job.properties.password + '\\n').join(''));
      } }),
      chatter: ({ log, signal }) => ({ async process() {
        for (let line = 1; line <= 1500; line++) log.info('line ' + line + '.');
        while (!fs.existsSync('go')) await sleep(20);
        log.warn('The gate is open');
        while (!signal.aborted) await sleep(20);
      } }),
      Halves: () => ({ parameterize: () => ({ subJobCount: 2 }) }),
      Nothing: () => ({ processJobStep: () => 'STEP_COMPLETE' }),
    } };`,
  'jobs/post.xml': jobXml(
    'post',
    `${given({ note: 'none', rate: 'none', password: 'unset' }).replace('</', '<property name="zbatch.sensitiveFields" value="iban"/></')}
    <step id="greet" next="book"><batchlet ref="greet"/></step>
    <step id="book">
      <chunk item-count="2">
        <reader ref="payments"/><processor ref="convert"/><writer ref="book"/>
        <skippable-exception-classes><include class="Closed"/></skippable-exception-classes>
      </chunk>
      <fail on="EMPTY"/><end on="COMPLETED"/>
    </step>`,
  ),
  'jobs/chatter.xml': jobXml('chatter', '<step id="talk"><batchlet ref="chatter"/></step>'),
  'jobs/halves.xml': xjcl(
    `<run instances="multiple"><props>${PARAMETERIZER}</props></run>`,
    jobStep('work', 'Nothing'),
  ),
};

const USERS = `<basicRegistry><user name="admin" password="right"/><user name="monitor" password="right"/></basicRegistry>
  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin"><user name="admin"/></security-role>
    <security-role name="batchMonitor"><user name="monitor"/></security-role>
  </authorization-roles>`;

export const press = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true }).last().click();

export const follow = (page: Page, name: string | RegExp) =>
  page.getByRole('link', { name, exact: true }).first().click();

export const sees = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();

export const reaches = (page: Page, state: string) =>
  page.getByRole('status', { name: 'State' }).getByText(state).waitFor();

export async function signIn(page: Page, user: string, password = 'right') {
  await page.getByLabel('User').fill(user);
  await page.getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');
}

export async function startSite(xml = '') {
  const server = await startServer({ xml: USERS + xml, applications: { app: APPLICATION } });
  const call = async (path: string, json?: object) =>
    (await server.fetch(`/api/v1${path}`, { json, user: 'admin:right' })).json();
  const submit = (job: string, parameters = {}) => call('/jobs', { application: 'app', job, parameters });
  return {
    server,
    call,
    run: async (job: string, parameters = {}) =>
      call(`/executions/${(await submit(job, parameters)).executionId}?wait=100`),
    async open(user: string, place = '/', options?: BrowserContextOptions) {
      const page = await openPage(`${server.url}/#${place}`, options);
      await signIn(page, user);
      await page.getByRole('navigation', { name: 'Sections' }).waitFor();
      return page;
    },
  };
}
