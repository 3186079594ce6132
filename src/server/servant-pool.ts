import { servantMessages } from '../messages/catalogue/servant.js';
import { InvalidInputError } from '../messages/errors.js';
import type { ApplicationInfo } from '../operator/launcher.js';
import { printLog, ServantProcess } from './servant-process.js';

const MAX_IDLE = 8;

/** Warm servants. Each has loaded one application, and only ever runs that one's work. */
export class ServantPool {
  readonly #nodeOptions: readonly string[];
  readonly #all = new Set<ServantProcess>();
  /** Longest idle first. One with no folder has loaded nothing yet. */
  #idle: { readonly appFolder?: string; readonly servant: ServantProcess }[] = [];

  constructor(nodeOptions: readonly string[] = []) {
    this.#nodeOptions = nodeOptions;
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
    servant.keepProgramAlive(false);
    this.#idle.push({ appFolder, servant });
    if (this.#idle.length > MAX_IDLE) this.#idle.shift()?.servant.kill();
  }

  /** Ends the application's idle servants, so that its next work loads its code afresh. */
  retire(appFolder: string): void {
    for (const entry of this.#idle) if (entry.appFolder === appFolder) entry.servant.kill();
    this.#idle = this.#idle.filter((entry) => entry.appFolder !== appFolder);
  }

  async inspect(appFolder: string, jobModule?: string): Promise<ApplicationInfo> {
    const servant = this.take(appFolder);
    const answer = await servant.ask({ type: 'inspect', appFolder, jobModule }, (report) => {
      printLog(report);
      return report.type === 'inspected' || report.type === 'refused' ? report : undefined;
    });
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
    const servant = new ServantProcess(this.#nodeOptions);
    this.#all.add(servant);
    servant.death.then(() => this.#all.delete(servant));
    return servant;
  }
}
