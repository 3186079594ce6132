import { once } from 'node:events';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished } from 'vitest';
import { InvalidInputError } from '../../src/messages/errors.js';
import { administrator, ROLES } from '../../src/operator/access.js';
import { BatchService } from '../../src/operator/batch-service.js';
import { namedJob } from '../../src/operator/job-files.js';
import { openRepository } from '../../src/repository/open-repository.js';
import { SiteActivity } from '../../src/server/activity/site-activity.js';
import { Controller } from '../../src/server/controller.js';
import { createRestApp } from '../../src/server/rest/app.js';
import { createAuthenticator } from '../../src/server/security/authenticator.js';
import { ServantPool } from '../../src/server/servant-pool.js';
import { writeFiles } from './folders.js';
import { jobWithId } from './job-tag.js';

export const LIBERTY = '/ibm/api/batch';

const PROPERTIES = Object.entries({ say: 'hello', times: 1, exit: 'none', count: 'endless' })
  .map(([name, fallback]) => `<property name="${name}" value="#{jobParameters['${name}']}?:${fallback};"/>`)
  .join('');

export const job = (id: string, steps: string) => jobWithId(id, `<properties>${PROPERTIES}</properties>${steps}`);

export const step = (ref: string, rest = '', id = 'work') => `<step id="${id}"><batchlet ref="${ref}"/>${rest}</step>`;

const APPLICATION = {
  'index.js': `
    import { once } from 'node:events';
    import { setTimeout as sleep } from 'node:timers/promises';
    class Odd extends Error {}
    export default {
      errors: { Odd },
      artifacts: {
        say: ({ job, log }) => ({
          process() {
            const { say, times, exit } = job.properties;
            for (let line = 0; line < times; line++) log.info(times > 1 ? say + line : say);
            if (exit !== 'none') job.exitStatus = exit;
          },
        }),
        hold: ({ log, signal }) => ({
          async process() {
            log.info('holding');
            if (!signal.aborted) await once(signal, 'abort');
            log.info('let go');
          },
        }),
        fail: ({ job }) => ({
          process() {
            console.log('given', job.properties.say);
            const root = new Error('root cause: ' + job.properties.say);
            throw new Error('outer ' + 'x'.repeat(5000), { cause: new Error('middle', { cause: root }) });
          },
        }),
        numbers: ({ job }) => {
          let next = 0;
          const count = Number(job.properties.count) || Infinity;
          return { readItem: async () => (count === Infinity && (await sleep(5)), next < count ? ++next : null) };
        },
        evens: () => ({ processItem(n) { if (n % 2) throw new Odd('odd ' + n); return n; } }),
        drop: () => ({ writeItems() {} }),
      },
    };`,
  'package.json': '{ "type": "module" }',
  'jobs/hello.xml': job('hello', step('say')),
  'jobs/halt.xml': job('halt', step('say', '<stop on="*"/>')),
  'jobs/hold.xml': job('hold', step('hold')),
  'jobs/fail.xml': job('fail', step('fail')),
  'jobs/parts.xml': job('parts', step('say', '<partition><plan partitions="2" threads="1"/></partition>')),
  'jobs/count.xml': job(
    'count',
    `<step id="work"><chunk item-count="2"><reader ref="numbers"/><processor ref="evens"/><writer ref="drop"/>
      <skippable-exception-classes><include class="Odd"/></skippable-exception-classes></chunk></step>`,
  ),
};

/** A user named after each role, and one with none. All are in the group payroll. */
export const USERS = [...ROLES, 'guest'];

const SECURITY = {
  registry: {
    realm: 'test',
    users: USERS.map((name) => ({ name, password: 'letmein' })),
    groups: [{ name: 'payroll', members: USERS }],
  },
  bindings: ROLES.map((role) => ({ role, users: [role], groups: [], everyone: false })),
};

export const signedIn = (user: string) => ({ Authorization: `Basic ${btoa(`${user}:letmein`)}` });

/** One application, and the warm servants that every server of a test file shares. Call it at the top of the file. */
export function restSite(files: Record<string, string> = APPLICATION) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'zbatch-test-')));
  const appFolder = join(root, 'payroll');
  writeFiles(appFolder, files);
  const pool = new ServantPool();
  const closePool = pool.close.bind(pool);
  // Each controller would end the servants when it closes.
  pool.close = async () => {};
  afterAll(async () => {
    await closePool();
    rmSync(root, { recursive: true, force: true });
  });

  const applications = {
    list: async () => [{ name: 'payroll', jobs: ['hello'] }],
    async source(name, { jobXmlName = null, jobXml }) {
      if (name !== 'payroll') throw new InvalidInputError({ id: 'ZBT0000E', text: `No application ${name}.` });
      const source = namedJob(jobXmlName, appFolder);
      return jobXml ? { ...source, jobFile: null, jobXml, deployed: false } : source;
    },
  };

  /**
   * A server that ends with the test. A servant knows only one repository, so all share one: it is emptied first,
   * unless the server is given a `home`, as one that joins another is.
   */
  return async function start({
    home: given = undefined,
    whenDone = onTestFinished,
    repositoryUrl = undefined,
    ...setup
  } = {}) {
    const home = given ?? root;
    const repository = await openRepository(repositoryUrl ?? `sqlite:${join(home, 'repository.db')}`);
    if (!given && !repositoryUrl) {
      for (const table of ['JOBINSTANCE', 'JOBALERT', 'AUDITENTRY', 'sqlite_sequence'])
        await repository.tables.deleteFrom(table).execute();
      rmSync(join(home, 'logs'), { recursive: true, force: true });
    }
    const serverId = 'host/usr/test';
    const controller = new Controller({
      repository,
      pool,
      logFolder: join(home, 'logs'),
      serverId,
      leaseMs: 60_000,
      maxJobs: 2,
      killsStalled: true,
      runOptionsFor: () => ({ dataSources: {}, systemProperties: {} }),
      ...setup,
    });
    const service = new BatchService(repository.tables, controller, administrator('root'));
    const [closing, logged, state] = [new AbortController(), [], { isReady: true }];
    const app = createRestApp({
      ...createAuthenticator(SECURITY),
      service,
      controller,
      activity: new SiteActivity(repository.tables, controller),
      applications,
      serverId,
      log: (message) => logged.push(message),
      isReady: () => state.isReady,
      closing: closing.signal,
    });
    const answers: Promise<void>[] = [];
    const http = createServer((request, response) => answers.push(app.callback()(request, response))).listen(
      0,
      '127.0.0.1',
    );
    await once(http, 'listening');
    const url = `http://127.0.0.1:${http.address().port}`;
    whenDone(async () => {
      await controller.close();
      closing.abort();
      http.close().closeAllConnections();
      await Promise.all(answers);
      await repository.close();
      expect(logged).toEqual([]);
    });

    /** `request` is a method and a path. Resolves with the headers. */
    function open(request: string, { as = 'batchAdmin', json, headers, ...init } = {}) {
      const [, method, path] = /^(\w+) (.*)$/.exec(request);
      const sent = { ...(as && signedIn(as)), ...(json && { 'Content-Type': 'application/json' }), ...headers };
      return fetch(url + path, { method, headers: sent, body: json && JSON.stringify(json), ...init });
    }

    async function call(request: string, options = {}) {
      const response = await open(request, options);
      const { status, headers } = response;
      const text = await response.text();
      const isJson = headers.get('Content-Type')?.startsWith('application/json') && text !== '';
      return { status, headers, text, body: isJson ? JSON.parse(text) : text };
    }

    /** Not through HTTP, so any name can be the submitter's. */
    const submit = (name: string, parameters = {}, submitter = 'root') =>
      service.as(administrator(submitter)).submit({ source: namedJob(name, appFolder), parameters });

    async function run(...submission: Parameters<typeof submit>) {
      const { instanceId, executionId } = await submit(...submission);
      await service.waitFor(executionId);
      return { instanceId, executionId };
    }

    /** Starts the job hold, and resolves when it is under way. */
    async function hold(submitter?: string) {
      const holding = new Promise((resolve) =>
        controller.on('log', function listener(_id, _work, { text }) {
          if (text === 'holding') resolve(controller.off('log', listener));
        }),
      );
      const { instanceId, executionId } = await submit('hold', {}, submitter);
      await Promise.race([holding, controller.endOf(executionId)]);
      return { instanceId, executionId };
    }

    return {
      url,
      home,
      app,
      http,
      repository,
      applications,
      service,
      controller,
      closing,
      logged,
      state,
      open,
      call,
      submit,
      run,
      hold,
    };
  };
}

/** Reads a response as it comes. */
export function reading(response: Response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  return {
    /** All the text so far, once it holds `wanted`. With nothing wanted, at its end. */
    async until(wanted?: string) {
      while (wanted === undefined || !text.includes(wanted)) {
        const { done, value } = await reader.read();
        if (done && wanted !== undefined) throw new Error(`The response ended without ${wanted}:\n${text}`);
        if (done) break;
        text += value;
      }
      return text;
    },
    close: () => reader.cancel(),
  };
}
