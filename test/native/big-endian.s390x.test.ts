import { test } from 'vitest';
import { compileClients, startAdapterServer } from '../support/local-adapter.js';
import { exerciseClients } from './client-suite.js';

test("the clients work big-endian, with a server of this machine's byte order", { timeout: 600_000 }, async () => {
  const link = await compileClients('s390x-linux-gnu-gcc', ['-O1']);
  const server = await startAdapterServer();
  await exerciseClients(server, async (name) => ['qemu-s390x', '-L', '/usr/s390x-linux-gnu', await link(name)], 20_000);
});
