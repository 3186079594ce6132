import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { basename, join, relative } from 'node:path';
import { errorMessage } from '../../engine/failure.js';
import { applicationMessages, serverMessages } from '../../messages/catalogue/server.js';
import { InvalidInputError } from '../../messages/errors.js';
import { formatMessage, type Message } from '../../messages/message.js';
import type { Controller } from '../controller.js';
import { checkJobs } from './check-jobs.js';
import { type Sighting, sight } from './origin.js';
import { Version } from './version.js';

/** Names the version that was serving, for a server that starts and finds a broken update. */
const POINTER = 'current';
const RETRY_MS = 60_000;
const RESTLESS_LOOKS = 50;

/** A message about a copy names the file that its reader can mend. */
const inTermsOf = (origin: string, copy: string, text: string) =>
  text.replaceAll(copy, () => origin).replaceAll(relative(process.cwd(), copy), () => origin);

export interface DeploymentSetup {
  /** How long an origin must stay unchanged to count as wholly copied. */
  readonly quietMs: number;
  readonly controller: Pick<Controller, 'inspect' | 'forget'>;
  log(message: Message): void;
}

/** The versions of one application. Call one method at a time. */
export class Deployment {
  current: Version | undefined;
  /** Why the origin, as it is now, is not the current version. */
  refusal: string | undefined;
  readonly #name: string;
  readonly #store: string;
  readonly #setup: DeploymentSetup;
  readonly #superseded = new Set<Version>();
  #restlessLooks = 0;
  #seen = { fingerprint: '', since: 0, tryAt: 0 };

  constructor(name: string, store: string, setup: DeploymentSetup) {
    this.#name = name;
    this.#store = store;
    this.#setup = setup;
  }

  get isEmpty(): boolean {
    return !this.current && this.#superseded.size === 0;
  }

  versionIn(folder: string): Version | undefined {
    return [this.current, ...this.#superseded].find((version) => version?.folder === folder);
  }

  /** Takes up the version that was serving when the server last ran, and removes all else. */
  async resume(): Promise<void> {
    const pointer = join(this.#store, POINTER);
    const kept = existsSync(pointer) ? readFileSync(pointer, 'utf8') : '';
    for (const name of readdirSync(this.#store).filter((name) => name !== POINTER)) {
      const folder = join(this.#store, name);
      if (name === kept) await this.#adopt(folder, folder).catch(() => this.#discard(folder));
      else await this.#discard(folder);
    }
  }

  /** Brings the application into line with its origin. Says whether that is done, or the origin is still changing. */
  async follow(paths: readonly string[] | undefined, isStarting: boolean): Promise<boolean> {
    const sighting = paths && (await sight(paths));
    const { fingerprint = 'gone', changedAt = Infinity } = sighting ?? {};
    const now = performance.now();
    if (fingerprint !== this.#seen.fingerprint) this.#seen = { fingerprint, since: now, tryAt: now };
    if (now < this.#seen.tryAt) return true;
    // The files' own times spare a starting server from waiting. Later only what it has seen counts.
    const quietFor = Math.max(now - this.#seen.since, isStarting ? Date.now() - changedAt : 0);
    if (quietFor < this.#setup.quietMs) {
      if (++this.#restlessLooks === RESTLESS_LOOKS) this.#setup.log(applicationMessages.keepsChanging(this.#name));
      return false;
    }

    this.#restlessLooks = 0;
    this.#seen.tryAt = Infinity;
    this.refusal = undefined;
    if (paths && sighting) return this.#deploy(paths, sighting);
    if (this.current) this.#setup.log(applicationMessages.removed(this.#name));
    this.#replaceWith(undefined);
    return true;
  }

  async removeUnused(): Promise<void> {
    for (const version of this.#superseded) {
      if (version.isInUse) continue;
      await this.#discard(version.folder);
      this.#superseded.delete(version);
    }
    if (this.isEmpty) await rm(this.#store, { recursive: true, force: true });
  }

  async #deploy(paths: readonly string[], { path, fingerprint, copyTo }: Sighting): Promise<boolean> {
    const folder = join(this.#store, fingerprint);
    if (folder === this.current?.folder) return true;
    const partial = `${folder}.partial`;
    const isUnchanged = async () => (await sight(paths)).fingerprint === fingerprint;
    // A link that is turned back to an earlier release can bring back a version that jobs still run on.
    const isKept = this.versionIn(folder) !== undefined;
    try {
      if (!isKept) {
        mkdirSync(partial, { recursive: true });
        await copyTo(partial);
        if (!(await isUnchanged())) return false;
        await rename(partial, folder);
      }
      await this.#adopt(folder, path);
    } catch (error) {
      if (!isKept) await this.#discard(folder);
      if (!(await isUnchanged())) return false;
      this.refusal = inTermsOf(path, folder, errorMessage(error));
      // A full disk or a busy machine, unlike a broken application, can pass with no change to the origin.
      const mayPass = !(error instanceof InvalidInputError) || this.refusal.includes(serverMessages.loadTooSlow.id);
      if (mayPass) this.#seen.tryAt = performance.now() + RETRY_MS;
      this.#setup.log(applicationMessages[this.current ? 'notUpdated' : 'notStarted'](this.#name, this.refusal));
    } finally {
      await rm(partial, { recursive: true, force: true });
    }
    return true;
  }

  /** A job that could run before must still be able to. Any other broken job keeps only itself from running. */
  async #adopt(folder: string, shownAs: string): Promise<void> {
    const began = performance.now();
    const { controller, log } = this.#setup;
    const { sound, broken, subscribers } = await checkJobs(folder, shownAs, controller);
    for (const [job, fault] of broken) if (this.current?.jobs.includes(job)) throw new InvalidInputError(fault);
    const event = this.current ? 'updated' : 'started';
    this.#replaceWith(this.versionIn(folder) ?? new Version(folder, sound, subscribers));
    for (const [job, fault] of broken)
      log(applicationMessages.jobBroken(job, this.#name, inTermsOf(shownAs, folder, formatMessage(fault))));
    log(applicationMessages[event](this.#name, ((performance.now() - began) / 1000).toFixed(3)));
  }

  #replaceWith(version: Version | undefined): void {
    if (version || this.current) writeFileSync(join(this.#store, POINTER), version ? basename(version.folder) : '');
    if (this.current) this.#superseded.add(this.current);
    if (version) this.#superseded.delete(version);
    this.current = version;
  }

  async #discard(folder: string): Promise<void> {
    this.#setup.controller.forget(folder);
    await rm(folder, { recursive: true, force: true });
  }
}
