import { consoleMessages } from '../../messages/catalogue/zos.js';
import { BatchError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { administrator } from '../../operator/access.js';
import type { BatchService } from '../../operator/batch-service.js';
import { describeJob } from '../../zos/console.js';
import type { Controller } from '../controller.js';

const COMMANDS = 'STATUS, STATUS=N, QUIESCE, RESUME, STOP=N, CANCEL=N, HELP';
const MOST_JOBS_SHOWN = 30;

export interface CommandHost {
  readonly name: string;
  readonly serverId: string;
  readonly isExecutor: boolean;
  readonly service: BatchService;
  readonly controller: Pick<Controller, 'executionIds'>;
  readonly stopping: AbortSignal;
}

/** What the operator can ask of a server. The system has already checked the operator's authority. */
export class ModifyCommands {
  readonly #host: CommandHost;
  readonly #service: BatchService;
  #isQuiesced = false;

  constructor(host: CommandHost) {
    this.#host = host;
    this.#service = host.service.as({ ...administrator('operator'), address: `console of ${host.name}` });
  }

  get isQuiesced(): boolean {
    return this.#isQuiesced;
  }

  readonly refuseIfQuiesced = (): void => {
    if (this.#isQuiesced) throw new BatchError(consoleMessages.isQuiesced(this.#host.name));
  };

  readonly obey = async (text: string): Promise<Message> => {
    const [, verb = '', digits] = /^([A-Z]+)(?: *[=, ] *(\d{1,15}))?$/.exec(text.toUpperCase()) ?? [];
    const instanceId = Number(digits);
    switch (digits ? `${verb}=N` : verb) {
      case 'STATUS':
        return this.#status();
      case 'STATUS=N':
        return consoleMessages.status([
          await this.#lineOf((await this.#service.newestExecution(instanceId)).executionId),
        ]);
      case 'QUIESCE':
      case 'PAUSE':
        return this.#quiesce(true);
      case 'RESUME':
        return this.#quiesce(false);
      case 'STOP=N':
      case 'CANCEL=N': {
        const { executionId } = await this.#service.control({ instanceId }, verb === 'STOP' ? 'stop' : 'cancel');
        return consoleMessages.requested(verb, describeJob(await this.#service.execution(executionId)));
      }
      case 'HELP':
        return consoleMessages.help(COMMANDS);
      default:
        return consoleMessages.notUnderstood(text, COMMANDS);
    }
  };

  async #lineOf(executionId: number): Promise<string> {
    const execution = await this.#service.execution(executionId);
    return `${describeJob(execution)} ${execution.batchStatus}`;
  }

  async #status(): Promise<Message> {
    const { name, controller, stopping } = this.#host;
    const ids = controller.executionIds;
    const state = stopping.aborted ? 'STOPPING' : this.#isQuiesced ? 'QUIESCED' : 'READY';
    const jobs = await Promise.all(ids.slice(0, MOST_JOBS_SHOWN).map((id) => this.#lineOf(id)));
    const more = ids.length > jobs.length ? [`AND ${ids.length - jobs.length} MORE`] : [];
    return consoleMessages.status([`SERVER ${name} IS ${state}, JOBS=${ids.length}`, ...jobs, ...more]);
  }

  async #quiesce(isQuiesced: boolean): Promise<Message> {
    const { name, serverId, isExecutor, controller } = this.#host;
    if (isExecutor) await (await this.#service.topology()).drain(serverId, isQuiesced);
    this.#isQuiesced = isQuiesced;
    return isQuiesced ? consoleMessages.quiesced(name, controller.executionIds.length) : consoleMessages.resumed(name);
  }
}
