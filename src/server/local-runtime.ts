// A controller without ports: what `zbatch run` and an embedding program have.

import { existsSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import type { Properties } from '../job/context.js';
import { Settings } from '../job/settings.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { InvalidInputError } from '../messages/errors.js';
import { administrator } from '../operator/access.js';
import { BatchService } from '../operator/batch-service.js';
import { checkClassName } from '../operator/workload/pacing-service.js';
import { openRepository } from '../repository/open-repository.js';
import type { Tables } from '../repository/schema.js';
import { DEFAULT_TRANSACTION_CLASS } from '../repository/workload/classes.js';
import type { RunOptions } from '../servant/protocol.js';
import { Controller } from './controller.js';
import { homeFolder, repositoryFile } from './home.js';
import { ServantPool } from './servant-pool.js';
import { userName } from './system-properties.js';
import { policyOfOneClass } from './workload/classification.js';

const DEFAULT_LEASE_MS = 10_000;
const DEFAULT_MAX_JOBS = 32;

export interface LocalOptions {
  /** Holds the repository and the job logs. The default is `$ZBATCH_HOME`, or else `.zbatch`. */
  readonly home?: string;
  /** The URL of a repository to use instead of the home's own. */
  readonly repository?: string;
  /** URLs by name, over those in the home's `data-sources.json`. */
  readonly dataSources?: Readonly<Record<string, string>>;
  /** For `#{systemProperties[…]}`, over the environment. */
  readonly systemProperties?: Properties;
  /** Jobs beyond this many wait their turn. The default is 32. */
  readonly maxJobs?: number;
}

export interface LocalSetup extends LocalOptions, Pick<RunOptions, 'dryRun'> {
  readonly pool?: ServantPool;
  readonly debugging?: boolean;
  readonly logFolder?: string;
  /** For a process that outlives edits: a restart loads the application's code afresh. */
  readonly reloadsCode?: boolean;
}

export interface LocalRuntime {
  readonly service: BatchService;
  readonly controller: Controller;
  readonly tables: Tables;
  readonly serverId: string;
  close(): Promise<void>;
}

export async function openLocalRuntime(setup: LocalSetup): Promise<LocalRuntime> {
  const home = homeFolder(setup);
  const dataSources = { ...readDataSources(join(home, 'data-sources.json')), ...setup.dataSources };
  const leaseMs = new Settings('the environment', process.env).integer('ZBATCH_LEASE_MS', 500) ?? DEFAULT_LEASE_MS;
  const workload = policyOfOneClass(checkClassName(process.env.ZBATCH_SERVICE_CLASS || DEFAULT_TRANSACTION_CLASS));
  const repository = await openRepository(setup.repository ?? `sqlite:${repositoryFile(setup)}`);
  const serverId = `${hostname()}/${home}`;
  const controller: Controller = new Controller({
    repository,
    pool: setup.pool ?? new ServantPool(),
    logFolder: setup.logFolder ?? join(home, 'logs'),
    serverId,
    leaseMs,
    workload,
    maxJobs: setup.maxJobs ?? DEFAULT_MAX_JOBS,
    killsStalled: !setup.debugging,
    currentSource(source) {
      if (setup.reloadsCode) controller.forget(source.appFolder);
      return source;
    },
    runOptionsFor: () => ({
      dataSources,
      systemProperties: { ...(process.env as Properties), ...setup.systemProperties },
      inProcess: setup.debugging,
      dryRun: setup.dryRun,
    }),
  });
  return {
    service: new BatchService(repository.tables, controller, administrator(userName())),
    controller,
    tables: repository.tables,
    serverId,
    close: () => controller.close().then(() => repository.close()),
  };
}

export function readDataSources(file: string): Record<string, string> {
  if (!existsSync(file)) return {};
  const refuse = (cause: string) => new InvalidInputError(servantMessages.badDataSourceFile(file, cause));
  let parsed: unknown;
  try {
    parsed = JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    // The parser's own message quotes the text, which holds passwords.
    throw refuse(error instanceof SyntaxError ? 'it is not valid JSON.' : (error as Error).message);
  }
  if (!(parsed instanceof Object) || Array.isArray(parsed)) throw refuse('it is not an object.');
  const wrong = Object.entries(parsed).find(([, url]) => typeof url !== 'string');
  if (wrong) throw refuse(`the value of "${wrong[0]}" is not a string.`);
  return parsed as Record<string, string>;
}
