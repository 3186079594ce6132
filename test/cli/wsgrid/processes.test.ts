import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startZbatch } from '../../support/cli.js';
import { desk, GRID_APPLICATION } from '../../support/compute-grid.js';
import { projectRoot } from '../../support/folders.js';
import { startServer } from '../../support/server.js';

test('the real commands reach a dispatcher through its HTTP port, and a signal cancels the job', async () => {
  const server = await startServer({
    xml: '<batchJmsDispatcher/><batchJmsExecutor/>',
    applications: { payroll: GRID_APPLICATION },
  });
  const seen = [];
  const plain = createServer((request, response) => {
    seen.push(request.headers.authorization);
    response.writeHead(302, { Location: server.url }).end();
  }).listen(0, '127.0.0.1');
  await once(plain, 'listening');
  onTestFinished(() => void plain.close());
  const { port } = plain.address();
  const { path, control, nightly, write } = desk({ 'scheduler-host': '127.0.0.1', 'scheduler-port': port });
  const env = { ZBATCH_CA: server.certificateFile, ZBATCH_TOKEN_FILE: server.tokenFile };
  const start = (command: string, ...args: string[]) =>
    startZbatch(path('.'), args, env, join(projectRoot, `dist/cli/${command}/main.js`));
  const wsgrid = () => start('wsgrid', control, nightly, 'restart', `until=${path('go')}`, 'rc=4');

  const first = wsgrid();
  await first.printed(/said hello/);
  first.child.kill('SIGTERM');
  expect(await first.ended).toMatchObject({
    code: 248,
    stdout: expect.stringContaining('[Nightly:000001] is in state restartable'),
  });
  write('go');
  expect((await wsgrid().ended).code).toBe(4);

  const submitted = await start('lrcmd', '-cmd=submit', `-xJCL=${nightly}`, '-host=127.0.0.1', `-port=${port}`).ended;
  expect(submitted).toMatchObject({ code: 0, stdout: expect.stringMatching(/Job \[(Nightly)?:000002\] is submitted/) });
  expect(seen).toEqual([undefined, undefined, undefined]);
  expect((await server.stop()).code).toBe(0);
});
