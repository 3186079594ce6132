import { expect, test, vi } from 'vitest';
import { openRepository } from '../../src/repository/open-repository.js';
import { runBatchServer } from '../../src/server/batch-server.js';
import { readConfig } from '../../src/server/config/read-config.js';
import { serverFolder } from '../support/server.js';

vi.mock('../../src/repository/open-repository.js', { spy: true });

test('a server that cannot be put together closes its repository, which would keep the process alive', async () => {
  const { config } = readConfig(`${serverFolder().folder}/server.xml`);
  const messaging = { ...config.messaging, dispatcher: { broker: { transportType: 'NONE' } } };
  const close = vi.fn();
  vi.mocked(openRepository).mockResolvedValue({ close });
  const { signal } = new AbortController();
  const signals = { stop: signal, kill: signal, operator: {}, ready() {} };

  await expect(runBatchServer({ ...config, endpoints: [], messaging }, () => {}, signals)).rejects.toThrow(
    /transportType/,
  );
  expect(close).toHaveBeenCalledOnce();
});
