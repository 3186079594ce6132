import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, request } from 'node:https';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startZbatch } from './cli.js';
import { projectRoot } from './folders.js';
import { jobWithId } from './job-tag.js';
import { startServer, type TestServer } from './server.js';

export const batchManagerScript = join(projectRoot, 'dist/cli/batch-manager/main.js');

export const startBatchManager = (cwd: string, args: string[], env: Record<string, string> = {}) =>
  startZbatch(cwd, args, env, batchManagerScript);

export const REGISTRY = `
  <basicRegistry realm="batch">
    <user name="Fred" password="fredpwd"/>
    <user name="Mona" password="pässword: 1"/>
  </basicRegistry>
  <authorization-roles id="com.ibm.ws.batch">
    <security-role name="batchAdmin"><user name="Fred"/></security-role>
    <security-role name="batchMonitor"><user name="Mona"/></security-role>
  </authorization-roles>`;

export const jobXml = (id: string, step: string) => jobWithId(id, `<step id="only">${step}</step>`);

export const ACT_STEP = `<batchlet ref="act"><properties>
  <property name="mode" value="#{jobParameters['mode']}"/><property name="exit" value="#{jobParameters['exit']}"/>
</properties></batchlet>`;

/** The job "act" ends at once, or with `mode` fails or waits for a stop. "count" reads until it is stopped. */
const APPLICATION = {
  'jobs/act.xml': jobXml('act', ACT_STEP),
  'jobs/count.xml': jobXml(
    'count',
    `<chunk item-count="2"><reader ref="numbers"/><writer ref="nowhere"/>
      <skippable-exception-classes><include class="RangeError"/></skippable-exception-classes></chunk>`,
  ),
  'index.js': `
    import { once } from 'node:events';
    import { setTimeout } from 'node:timers/promises';
    export default { errors: { RangeError }, artifacts: {
      act: ({ properties: { mode, exit }, job, signal, log }) => ({
        async process() {
          console.log('printed by the job');
          log.warn('first line\\nsecond line');
          if (exit) job.exitStatus = exit;
          if (mode === 'fail') throw new Error('Told to fail.');
          if (mode === 'wait' && !signal.aborted) await once(signal, 'abort');
        },
      }),
      numbers: () => {
        let last = 0;
        return {
          async readItem() {
            await setTimeout(20);
            if (++last === 2) throw new RangeError('Two is out of range.');
            if (last === 6) console.log('past the first checkpoint');
            return last;
          },
        };
      },
      nowhere: () => ({ writeItems() {} }),
    } };`,
  'package.json': '{"type":"module"}',
};

export const startPayrollServer = (xml = REGISTRY) => startServer({ xml, applications: { Payroll: APPLICATION } });

export async function instanceCount(server: TestServer): Promise<number> {
  return (await (await server.fetch('/api/v1/jobs', { user: 'Fred:fredpwd' })).json()).total;
}

interface RelayRules {
  /** Leave out the header by which a client knows zbatch. */
  asLiberty?: boolean;
  /** The first request with this method reaches the server, and then its answer is cut off or held back. */
  loses?: { method: string; how: 'cut' | 'held' };
  /** Answers in the server's place, if it gives an answer. */
  answer?(path: string): { status: number; headers?: Record<string, string> } | undefined;
}

/** A front for `server` on a loopback port, with its certificate. It emits "lost" when it has kept an answer back. */
export async function startRelay(server: TestServer, { asLiberty, loses, answer }: RelayRules = {}) {
  const cert = readFileSync(server.certificateFile);
  const key = readFileSync(join(dirname(server.certificateFile), 'key.pem'));
  const seen: string[] = [];
  const relay = createServer({ cert, key }, (incoming, outgoing) => {
    const { method, url: path = '', headers } = incoming;
    seen.push(`${method} ${path}`);
    const own = answer?.(path);
    if (own) return void outgoing.writeHead(own.status, own.headers).end();
    const onward = request(server.url, { method, path, headers, ca: cert, agent: false }, (reply) => {
      if (method === loses?.method) {
        if (loses.how === 'cut') outgoing.destroy();
        loses = undefined;
        reply.resume();
        return void relay.emit('lost');
      }
      if (asLiberty) delete reply.headers['x-zbatch-version'];
      reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
    });
    incoming.pipe(onward.on('error', () => outgoing.destroy()));
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    relay.close();
    relay.closeAllConnections();
  });
  return { address: `127.0.0.1:${relay.address().port}`, seen, lost: once(relay, 'lost'), relay };
}
