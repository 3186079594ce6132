import { expect, test, vi } from 'vitest';
import { resolveDatabase } from '../../src/database/resolve-database.js';
import { ExecutionControl } from '../../src/engine/execution-control.js';
import { DataSources } from '../../src/repository/storage/data-sources.js';
import { connectTo, newSqliteUrl } from '../support/database.js';

test.runIf(process.platform === 'linux')(
  "a long wait for a lock that is no servant's is a warning, given once",
  async () => {
    const url = newSqliteUrl();
    const holder = connectTo(url);
    await holder.begin();
    await holder.execute('CREATE TABLE held (n INTEGER)');

    const log = { info: vi.fn(), warn: vi.fn() };
    const { file, identity } = resolveDatabase(url, '.');
    const waitedFor = (...times) => ({ file, identity, connect: ({ whileWaiting }) => times.forEach(whileWaiting) });
    const sources = new DataSources({ control: new ExecutionControl(), log, stillAlive() {} });
    sources.connect(waitedFor(1000));
    expect(log.warn).not.toHaveBeenCalled();
    sources.connect(waitedFor(5000, 6000));
    expect(log.warn.mock.calls).toEqual([[expect.stringMatching(`ZBT6040W.*process ${process.pid} `)]]);
  },
);
