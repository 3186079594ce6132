import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { messagingMessages } from '../../messages/catalogue/messaging.js';
import type { Message } from '../../messages/message.js';
import type { Endpoint } from '../../zos/mqi.js';
import { MqError } from './mq-error.js';
import type { Session } from './session.js';
import { bindingOf, describeEndpoint, endpointOf, type MqSettings } from './settings.js';
import type { StreamSession } from './stream-session.js';

const SCRIPT = join(import.meta.dirname, '../../../dist/messaging/mq/link-process.js');
const DEFAULT_TIMEOUT_MS = 30_000;
/** How long a call may go on once nobody wants its answer. */
const GRACE_MS = 3000;

interface Sessions {
  readonly broker: Session;
  readonly stream: StreamSession;
}
type Methods<Kind extends keyof Sessions> = {
  [Name in keyof Sessions[Kind]]: Extract<Sessions[Kind][Name], (...args: never[]) => unknown>;
};

export interface LinkRequest {
  readonly kind: keyof Sessions;
  readonly binding: string;
  readonly endpoint: Endpoint;
  readonly method: string;
  readonly args: unknown[];
}
export type LinkReply = { result: unknown } | { failure: Message; reason?: number } | { crash: string };

interface Running {
  readonly child: ChildProcess;
  /** Gives the cause. */
  readonly ended: Promise<string>;
}

/**
 * A Session in a process of its own. MQI calls block, ibmmq commits only on the calling thread and keeps state that
 * worker threads would share, and a call that hangs can be ended only by ending its process.
 */
export class Link<Kind extends keyof Sessions = 'broker'> {
  readonly #settings: MqSettings;
  readonly #target: Pick<LinkRequest, 'kind' | 'binding' | 'endpoint'>;
  #running?: Running;
  #onReply?: (reply: LinkReply) => void;
  #queue: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  constructor(settings: MqSettings, kind = 'broker' as Kind) {
    this.#settings = settings;
    this.#target = { kind, binding: bindingOf(settings), endpoint: endpointOf(settings) };
  }

  /** Calls take turns. */
  call<Method extends keyof Sessions[Kind] & string>(
    method: Method,
    ...args: Parameters<Methods<Kind>[Method]>
  ): Promise<ReturnType<Methods<Kind>[Method]>> {
    const result = this.#queue.then(() => this.#exchange({ ...this.#target, method, args }));
    this.#queue = result.catch(() => {});
    return result as Promise<ReturnType<Methods<Kind>[Method]>>;
  }

  /** Drops the connection unless the calls made so far end soon. */
  async hurry(): Promise<void> {
    const timer = setTimeout(() => this.#running?.child.kill('SIGKILL'), GRACE_MS);
    await this.#queue;
    clearTimeout(timer);
  }

  /** Lets the calls made so far finish, if they do so soon. What is held goes back to its queue. */
  async close(): Promise<void> {
    const abandon = () => {
      this.#isClosed = true;
      this.#running?.child.kill('SIGKILL');
    };
    const timer = setTimeout(abandon, GRACE_MS);
    this.#queue = this.#queue.then(() => {
      this.#isClosed = true;
      if (this.#running?.child.connected) this.#running.child.disconnect();
      return this.#running?.ended;
    });
    await this.#queue;
    clearTimeout(timer);
  }

  async #exchange(request: LinkRequest): Promise<unknown> {
    if (this.#isClosed) throw new MqError(messagingMessages.brokerClosed());
    this.#running ??= this.#start();
    const { child, ended } = this.#running;
    const { timeoutMs = DEFAULT_TIMEOUT_MS } = this.#settings;
    let timedOut = false;
    const timer = setTimeout(() => {
      timedOut = true;
      child.kill('SIGKILL');
    }, timeoutMs);
    const reply = await new Promise<LinkReply>((resolve) => {
      this.#onReply = resolve;
      // If it cannot be sent the process is ending, and that answers.
      child.send(request, () => {});
    }).finally(() => clearTimeout(timer));
    if (timedOut) await ended;

    if ('result' in reply) return reply.result;
    if ('failure' in reply) throw new MqError(reply.failure, reply.reason);
    const queueManager = describeEndpoint(request.endpoint);
    throw new MqError(
      timedOut
        ? messagingMessages.noAnswer(queueManager, timeoutMs / 1000)
        : messagingMessages.linkEnded(queueManager, reply.crash),
    );
  }

  #start(): Running {
    // The client that ibmmq downloads cannot connect in bindings mode.
    const { connectionName, preferred } = this.#target.endpoint;
    const library = connectionName && !preferred ? {} : { MQIJS_PREFER_INSTALLED_LIBRARY: '1' };
    const child = fork(SCRIPT, {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      env: { ...process.env, ...library, ...this.#settings.environment },
    });
    child.on('message', (reply: LinkReply) => this.#running?.child === child && this.#onReply?.(reply));
    const ended = new Promise<string>((resolve) => {
      child.on('error', (error) => resolve(error.message));
      child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
    }).then((crash) => {
      this.#running = undefined;
      this.#onReply?.({ crash });
      return crash;
    });
    return { child, ended };
  }
}
