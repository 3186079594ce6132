import type { BatchEvent, SubscriberTerms } from '../../job/events.js';
import { eventMessages } from '../../messages/catalogue/events.js';
import { serverMessages } from '../../messages/catalogue/server.js';
import type { Message } from '../../messages/message.js';
import type { EventOrder } from '../../servant/protocol.js';
import type { Version } from '../applications/version.js';
import type { ServantPool } from '../servant-pool.js';
import type { ServantProcess } from '../servant-process.js';
import type { Handler, Mishap } from './handler.js';

const DEFAULT_TIMEOUT_SECONDS = 60;

const SAID = {
  info: eventMessages.subscriberSaid,
  warn: eventMessages.subscriberWarned,
  error: eventMessages.subscriberErred,
};

export interface ServantHandlerSetup extends Pick<EventOrder, 'subscriber' | 'workFolder' | 'systemProperties'> {
  /** `application/subscriber` */
  readonly name: string;
  readonly terms: SubscriberTerms;
  readonly version: Version;
  readonly pool: ServantPool;
  readonly loadPatienceMs: number;
  log(message: Message): void;
}

/** Runs a subscriber in a servant that starts at the first event and does nothing else, so it can harm no job. */
export class ServantHandler implements Handler {
  readonly terms: SubscriberTerms;
  readonly #setup: ServantHandlerSetup;
  #servant: ServantProcess | undefined;
  #latest: Promise<unknown> = Promise.resolve();
  #releaseVersion = () => {};

  constructor(setup: ServantHandlerSetup) {
    this.#setup = setup;
    this.terms = setup.terms;
    setup.version.keepUntil(
      new Promise<void>((resolve) => {
        this.#releaseVersion = resolve;
      }),
    );
  }

  attempt(event: BatchEvent, number: number): Promise<Mishap | undefined> {
    if (!this.#servant?.isAlive) this.#servant = this.#setup.pool.take(this.#setup.version.folder);
    const mishap = this.#ask(this.#servant, event, number);
    this.#latest = mishap;
    return mishap;
  }

  retire(): void {
    const end = () => {
      this.#servant?.kill();
      this.#releaseVersion();
    };
    this.#latest.then(end, end);
  }

  async #ask(servant: ServantProcess, event: BatchEvent, attempt: number): Promise<Mishap | undefined> {
    const { name, version, subscriber, workFolder, systemProperties, loadPatienceMs, log } = this.#setup;
    const { timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = this.terms;
    const place = { appFolder: version.folder, subscriber, workFolder, systemProperties };
    let timer = setTimeout(() => servant.kill(serverMessages.loadTooSlow(loadPatienceMs / 1000)), loadPatienceMs);
    const answer = await servant.ask(
      { type: 'event', ...place, event: { ...event, time: event.time.getTime() }, attempt },
      (report) => {
        if (report.type === 'log') log(SAID[report.record.level](name, report.record.text));
        if (report.type === 'handling') {
          clearTimeout(timer);
          timer = setTimeout(() => servant.kill(eventMessages.tooSlow(timeoutSeconds)), timeoutSeconds * 1000);
        }
        return report.type === 'handled' ? report : undefined;
      },
    );
    clearTimeout(timer);
    const failure = 'died' in answer ? answer.died : answer.failure;
    return failure && { cause: failure.detail };
  }
}
