import type { Storage } from '../../engine/runtime.js';
import type { RepositoryThreads } from '../thread-store.js';
import { DataSourceStorage } from './data-source-storage.js';
import type { DataSources } from './data-sources.js';
import { RepositoryStorage } from './repository-storage.js';

export function durableStorage(threads: RepositoryThreads, dataSources: DataSources, instanceUuid: string): Storage {
  return {
    dataSource: dataSources.outsideSteps,
    forThread: (key, name) =>
      name === undefined
        ? new RepositoryStorage(threads, key, dataSources.forStep(key.stepName))
        : new DataSourceStorage({ threads, dataSources, instanceUuid, key, database: dataSources.resolve(name) }),
  };
}
