import { mkdirSync, readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '../../engine/failure.js';
import { applicationMessages, serverMessages } from '../../messages/catalogue/server.js';
import { InvalidInputError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { namedJob } from '../../operator/job-files.js';
import type { JobSource } from '../../repository/instances.js';
import type { DeploymentSettings, Grant } from '../config/server-config.js';
import type { ApplicationSummary, Applications, JobChoice } from '../rest/dependencies.js';
import { Deployment, type DeploymentSetup } from './deployment.js';
import { findOrigins } from './origin.js';
import type { Version } from './version.js';

const QUIET_POLLS = 4;
/** An application is looked at for at most this share of the time, however many files it has. */
const LOOKING_SHARE = 0.05;
const LONGEST_REST_MS = 5000;

export interface ApplicationsSetup extends Omit<DeploymentSetup, 'quietMs'> {
  readonly settings: DeploymentSettings;
  /** Holds the copies. */
  readonly store: string;
  grantFor(application: string): Grant;
}

interface Entry {
  readonly deployment: Deployment;
  /** Each application takes its own turns, so one that is slow to load holds up no other. */
  turn?: Promise<boolean>;
  restUntil: number;
}

/** The applications of one server, kept in line with dropins and server.xml. */
export class DeployedApplications implements Applications {
  readonly #setup: ApplicationsSetup;
  readonly #entries = new Map<string, Entry>();

  constructor(setup: ApplicationsSetup) {
    this.#setup = setup;
  }

  /** Resolves when each application that is there has been deployed or refused, or has kept changing for too long. */
  async start(signal: AbortSignal): Promise<void> {
    const { settings, store, log } = this.#setup;
    mkdirSync(store, { recursive: true });
    const origins = await findOrigins(settings);
    if (settings.dropins && settings.watches) log(applicationMessages.watching(settings.dropins));
    for (const { name, path } of settings.declared)
      if (!origins.has(name)) log(applicationMessages.missing(name, path));
    await Promise.all(
      readdirSync(store).map((name) =>
        origins.has(name)
          ? this.#entry(name).deployment.resume()
          : rm(join(store, name), { recursive: true, force: true }),
      ),
    );
    const deadline = performance.now() + settings.loadPatienceMs;
    await Promise.all(
      Array.from(origins, async ([name, paths]) => {
        while (!signal.aborted && !(await this.#takeTurn(name, paths, true)) && performance.now() < deadline)
          await sleep(settings.pollMs);
      }),
    );
  }

  /** Starts a turn for each application that is due one. */
  async poll(): Promise<void> {
    const origins = await findOrigins(this.#setup.settings);
    for (const name of new Set([...origins.keys(), ...this.#entries.keys()])) {
      const { turn, restUntil } = this.#entry(name);
      if (!turn && performance.now() >= restUntil) this.#takeTurn(name, origins.get(name), false);
    }
  }

  async idle(): Promise<void> {
    await Promise.all(Array.from(this.#entries.values(), ({ turn }) => turn));
  }

  /** By application. */
  currentVersions(): Map<string, Version> {
    return new Map(
      [...this.#entries].flatMap(
        ([
          name,
          {
            deployment: { current },
          },
        ]) => (current ? [[name, current]] : []),
      ),
    );
  }

  async list(): Promise<ApplicationSummary[]> {
    return Array.from(this.currentVersions(), ([name, { jobs }]) => ({ name, jobs })).sort((a, b) =>
      a.name.localeCompare(b.name, 'en'),
    );
  }

  async source(application: string, { jobXmlName, jobXml }: JobChoice): Promise<JobSource> {
    const named = this.#offer(application, jobXmlName ?? '');
    if (jobXml === undefined) return named;
    return { ...named, jobXmlName: jobXmlName ?? null, jobFile: null, jobXml, deployed: false };
  }

  /** The same job in the application's current version. Its relative paths go on meaning the same files. */
  currentSource(earlier: JobSource): JobSource {
    const { appFolder, jobFile } = this.#offer(earlier.appName, earlier.jobXmlName ?? '');
    return { ...earlier, appFolder, jobFile: earlier.deployed ? jobFile : null };
  }

  /** Keeps the job's version until the job has ended. */
  launched({ appName, appFolder }: JobSource, ended: Promise<void>): void {
    this.#entries.get(appName)?.deployment.versionIn(appFolder)?.launched(ended);
  }

  #offer(appName: string, job: string): JobSource {
    const { current, refusal } = this.#entries.get(appName)?.deployment ?? {};
    if (!current) {
      const others = [...this.#entries.keys()].filter((name) => name !== appName);
      throw new InvalidInputError(
        applicationMessages.notDeployed(appName, refusal ? ` ${refusal}` : didYouMean(appName, others)),
      );
    }
    const { workFolder } = this.#setup.grantFor(appName);
    mkdirSync(workFolder, { recursive: true });
    current.offered();
    return { ...namedJob(job, current.folder), appName, workFolder };
  }

  #entry(name: string): Entry {
    const { store, settings } = this.#setup;
    const entry = this.#entries.get(name) ?? {
      deployment: new Deployment(name, join(store, name), { ...this.#setup, quietMs: settings.pollMs * QUIET_POLLS }),
      restUntil: 0,
    };
    this.#entries.set(name, entry);
    return entry;
  }

  #takeTurn(name: string, paths: readonly string[] | undefined, isStarting: boolean): Promise<boolean> {
    const entry = this.#entry(name);
    const { deployment } = entry;
    const follow = async () => {
      const [began, before] = [performance.now(), deployment.current];
      const isSettled = await deployment.follow(paths, isStarting);
      const wasOnlyLooking = isSettled && deployment.current === before && !deployment.refusal;
      if (wasOnlyLooking)
        entry.restUntil = began + Math.min((performance.now() - began) / LOOKING_SHARE, LONGEST_REST_MS);
      await deployment.removeUnused();
      if (!paths && deployment.isEmpty) this.#entries.delete(name);
      return isSettled;
    };
    entry.turn = follow()
      .catch((error) => {
        this.#setup.log(serverMessages.dutyFailed(`Deploying ${name}`, errorMessage(error)));
        entry.restUntil = performance.now() + LONGEST_REST_MS;
        return true;
      })
      .finally(() => {
        entry.turn = undefined;
      });
    return entry.turn;
  }
}
