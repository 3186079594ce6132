import type { Dialect } from '../job/data-source.js';
import { servantMessages } from '../messages/catalogue/servant.js';
import { serverMessages } from '../messages/catalogue/server.js';
import { InvalidInputError } from '../messages/errors.js';
import type { ApplicationInfo } from '../operator/launcher.js';
import { residentBytes } from './resident-memory.js';
import { printLog, ServantProcess } from './servant-process.js';

const MAX_IDLE = 8;
const MEMORY_CHECK_MS = 100;
/** The heap's share of a servant's memory. It is what makes Node collect garbage before the limit is near. */
const HEAP_SHARE = 0.7;

export interface ServantLimits {
  /** The default is this process's. */
  readonly environment?: NodeJS.ProcessEnv;
  readonly memoryBytes?: number;
  /** How long an application may take to load. */
  readonly loadPatienceMs?: number;
}

/** Warm servants. Each has loaded one application, and only ever runs that one's work. */
export class ServantPool {
  readonly #nodeOptions: readonly string[];
  readonly #limits: ServantLimits;
  readonly #all = new Set<ServantProcess>();
  /** Longest idle first. One with no folder has loaded nothing yet. */
  #idle: { readonly appFolder?: string; readonly servant: ServantProcess }[] = [];

  constructor(nodeOptions: readonly string[] = [], limits: ServantLimits = {}) {
    const heap = limits.memoryBytes && Math.floor((limits.memoryBytes * HEAP_SHARE) / 2 ** 20);
    this.#nodeOptions = heap ? [`--max-old-space-size=${heap}`, ...nodeOptions] : nodeOptions;
    this.#limits = limits;
  }

  /** Starts a servant now, so that it loads while the controller does. */
  warmUp(): void {
    const servant = this.#start();
    servant.keepProgramAlive(false);
    this.#idle.push({ servant });
  }

  take(appFolder: string): ServantProcess {
    const usable = this.#idle.filter(({ servant }) => servant.isAlive);
    const chosen =
      usable.findLast((entry) => entry.appFolder === appFolder) ?? usable.find((entry) => !entry.appFolder);
    this.#idle = usable.filter((entry) => entry !== chosen);
    chosen?.servant.keepProgramAlive(true);
    return chosen?.servant ?? this.#start();
  }

  giveBack(appFolder: string, servant: ServantProcess): void {
    // What one job has leaked must not count against the next.
    const { memoryBytes } = this.#limits;
    if (memoryBytes && residentBytes(servant.identity.pid) > memoryBytes / 2) {
      servant.kill();
      return;
    }
    servant.keepProgramAlive(false);
    this.#idle.push({ appFolder, servant });
    if (this.#idle.length > MAX_IDLE) this.#idle.shift()?.servant.kill();
  }

  /** Ends the application's idle servants, so that its next work loads its code afresh. */
  retire(appFolder: string): void {
    for (const entry of this.#idle) if (entry.appFolder === appFolder) entry.servant.kill();
    this.#idle = this.#idle.filter((entry) => entry.appFolder !== appFolder);
  }

  async inspect(appFolder: string, jobModule?: string, repositoryDialect?: Dialect): Promise<ApplicationInfo> {
    const servant = this.take(appFolder);
    const { loadPatienceMs: ms } = this.#limits;
    const timer = ms && setTimeout(() => servant.kill(serverMessages.loadTooSlow(ms / 1000)), ms);
    const answer = await servant.ask({ type: 'inspect', appFolder, jobModule, repositoryDialect }, (report) => {
      printLog(report);
      return report.type === 'inspected' || report.type === 'refused' ? report : undefined;
    });
    clearTimeout(timer);
    if ('application' in answer) {
      this.giveBack(appFolder, servant);
      return answer.application;
    }
    servant.kill();
    throw new InvalidInputError(
      'died' in answer ? servantMessages.cannotLoad(appFolder, answer.died.message) : answer.reason,
    );
  }

  async close(): Promise<void> {
    this.#idle = [];
    for (const servant of this.#all) {
      servant.keepProgramAlive(true);
      servant.kill();
    }
    await Promise.all(Array.from(this.#all, (servant) => servant.death));
  }

  #start(): ServantProcess {
    const { environment, memoryBytes } = this.#limits;
    const servant = new ServantProcess(this.#nodeOptions, environment);
    if (memoryBytes) killAbove(memoryBytes, servant);
    this.#all.add(servant);
    servant.death.then(() => this.#all.delete(servant));
    return servant;
  }
}

/** Watched from outside, since Buffers are no part of the heap and a busy servant runs no timer. */
function killAbove(bytes: number, servant: ServantProcess): void {
  const { pid } = servant.identity;
  const check = () =>
    residentBytes(pid) > bytes && servant.kill(serverMessages.overMemory(pid, Math.round(bytes / 2 ** 20)));
  const timer = setInterval(check, MEMORY_CHECK_MS).unref();
  servant.death.then(() => clearInterval(timer));
}
