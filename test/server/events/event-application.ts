import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from '../../support/eventually.js';
import { tempFolder } from '../../support/folders.js';

export const JOBS = {
  'index.ts': `import { existsSync } from 'node:fs';
    import { setTimeout as sleep } from 'node:timers/promises';
    import * as z from 'zbatch';
    const talk = (id) => z.step(id).batchlet(({ log }) => ({ process: () => log.info('said in ' + id) }));
    const items = z.step('items').read(() => { let n = 0; return { readItem: () => (n < 3 ? n++ : null) }; })
      .write(() => ({ writeItems() {} })).itemCount(2);
    const held = z.step('held').batchlet(({ signal }) => ({ async process() { for (;;) await sleep(1000, 0, { signal }); } }));
    export default z.defineApplication({ jobs: [
      z.job('plain').steps(talk('only')),
      z.job('failing').steps(z.step('only').batchlet(() => ({ process() { throw new Error('out of order'); } }))),
      z.job('rich').steps(items, talk('parts').partitions(2), z.split('both', z.flow('left', talk('one')))),
      z.job('holding').steps(held),
      z.job('holding-parts').steps(held.partitions(1)),
    ] });`,
};

/** An application whose subscriber `note` runs `before`, and then adds the event to a file that `noted` reads. */
export function noteTaker() {
  const file = join(tempFolder(), 'noted');
  const noted = () =>
    existsSync(file)
      ? readFileSync(file, 'utf8')
          .split('\n')
          .slice(0, -1)
          .map((line) => JSON.parse(line))
      : [];
  const application = (on: readonly string[], before = '', options = {}) => ({
    'index.ts': `import { appendFileSync } from 'node:fs';
      import { subscribe } from 'zbatch';
      export default { subscribers: { note: subscribe(${JSON.stringify(on)}, async (event, { attempt, log }) => {
        ${before}
        const note = { ...event, time: event.time.getTime(), attempt, pid: process.pid, ppid: process.ppid };
        appendFileSync(${JSON.stringify(file)}, JSON.stringify(note) + '\\n');
      }, ${JSON.stringify(options)}) } };`,
  });
  /** Resolves with all that was noted, once `holds` for an event. */
  const until = (holds: (event) => unknown) => eventually(() => noted().some(holds) && noted(), Boolean);
  return { application, noted, until };
}

export async function submit(server, job: string, parameters = {}): Promise<number> {
  const reply = await server.fetch('/api/v1/jobs', { json: { application: 'app', job, parameters } });
  return (await reply.json()).instanceId;
}
