import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { eventually } from '../../support/eventually.js';
import { writeFiles } from '../../support/folders.js';
import { runServer, startServer } from '../../support/server.js';
import { JOBS, noteTaker, submit } from './event-application.js';

const ofInstance = (id: number) => (event) => event.body.instanceId === id;

/** `site` gives the server.xml and environment of a server that publishes events. */
export function subscriberSuite(site: () => { xml: string; env?: Record<string, string> }): void {
  it('keeps events through a removal, a redeployment and a kill of the server', async () => {
    const { application, until } = noteTaker();
    const hangOnThird = `if (event.body.instanceId === 3 && !process.env.MENDED) { log.info('hanging'); await new Promise(() => {}); }`;
    const notes = application(['execution/completed']);
    const server = await startServer({ ...site(), applications: { app: JOBS, notes } });
    await server.printed(/ZBT9310I: notes\/note is subscribed to batch\/jobs\/#/);
    await submit(server, 'plain', { 'com.ibm.ws.batch.events.correlationId': 'night run' });
    const [first] = await until(ofInstance(1));
    expect(first).toMatchObject({ correlationId: 'night run', attempt: 1, ppid: server.child.pid });

    rmSync(join(server.folder, 'dropins/notes'), { recursive: true });
    await server.printed(/CWWKZ0009I/);
    await submit(server, 'failing');
    writeFiles(
      join(server.folder, 'dropins/notes'),
      application(['execution/completed', 'execution/failed'], hangOnThird),
    );
    await until(ofInstance(2));

    await submit(server, 'plain');
    await server.printed(/ZBT9320I: notes\/note: hanging/);
    server.child.kill('SIGKILL');
    await server.ended;
    const again = await runServer({ ...server, env: { ...server.env, MENDED: 'yes' } });
    await submit(again, 'plain');
    const ids = (await until(ofInstance(4))).map(({ body }) => body.instanceId);
    expect([...new Set(ids)]).toEqual([1, 2, 3, 4]);

    const call = async (path: string, json?: object) =>
      (await again.fetch(`/api/v1/subscriptions${path}`, { json })).json();
    const name = 'notes/note@batch';
    expect(await call('')).toMatchObject({ items: [{ name, state: 'served' }] });
    expect(await call('/remove', { name })).toMatchObject({ error: { id: 'ZBT9331E' } });
    rmSync(join(server.folder, 'dropins/notes'), { recursive: true });
    await eventually(
      () => call(''),
      ({ items }) => items[0].state === 'unserved',
    );
    await call('/remove', { name });
    await eventually(
      () => call(''),
      ({ items }) => items.length === 0,
    );
    expect((await again.stop()).code).toBe(0);
  });

  it('sets aside events that it throws, exits or spins on, and gives a failing one to the mended code', async () => {
    const { application, until } = noteTaker();
    const troubles = `const { trouble } = event.body.jobParameters;
      if (trouble === 'throw' || (trouble === 'once' && attempt === 1)) throw new Error('not today');
      if (trouble === 'exit') process.exit(7);
      if (trouble === 'spin') for (;;);`;
    const notes = application(['execution/starting'], troubles, { attempts: 2, retrySeconds: 0.01, timeoutSeconds: 1 });
    const server = await startServer({ ...site(), applications: { app: JOBS, notes } });
    await server.printed(/ZBT9310I/);
    for (const trouble of ['throw', 'exit', 'spin', 'once']) await submit(server, 'plain', { trouble });
    expect(await until(ofInstance(4))).toMatchObject([{ attempt: 2 }]);
    const setAside = readFileSync(join(server.folder, 'logs/events-set-aside/notes_note.jsonl'), 'utf8');
    expect(setAside.split('\n', 3).map((line) => JSON.parse(line))).toMatchObject([
      { name: 'execution/starting', body: { instanceId: 1 }, cause: expect.stringContaining('not today') },
      { body: { instanceId: 2 }, cause: expect.stringContaining('exited with code 7') },
      { body: { instanceId: 3 }, cause: expect.stringContaining('ZBT9315E') },
    ]);

    const redeploy = (before: string) =>
      writeFiles(
        join(server.folder, 'dropins/notes'),
        application(['execution/starting'], before, { retrySeconds: 60 }),
      );
    redeploy("throw new Error('a new fault');");
    await server.printed(/CWWKZ0003I/);
    await submit(server, 'plain', { trouble: 'throw' });
    await server.printed(/ZBT9313W.*a new fault/);
    redeploy('');
    expect((await until(ofInstance(5))).at(-1)).toMatchObject({ attempt: 1 });
    await server.stop();
  });
}
