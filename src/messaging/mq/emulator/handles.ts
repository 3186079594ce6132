import type { Selector } from '../../selector/index.js';
import { MQCO, MQOO, MQOT, MQRC, MQSO } from '../constants.js';
import type { Queue } from './queue.js';
import { type QueueManager, type Subscription, selectorFrom } from './queue-manager.js';
import { demand, hasAll, hasAny } from './refusal.js';
import type { Fields, Request } from './wire.js';

export const INPUT = MQOO.INPUT_AS_Q_DEF | MQOO.INPUT_SHARED | MQOO.INPUT_EXCLUSIVE;

/** A queue, a topic or a subscription, and the options that it was opened with. */
export interface Opened {
  readonly options: number;
  readonly queue?: Queue;
  readonly selects?: Selector;
  readonly topic?: string;
  readonly subscription?: Subscription;
}

/** The objects that one connection has open. */
export class Handles {
  readonly #manager: QueueManager;
  readonly #opened = new Map<number, Opened>();
  #last = 0;

  constructor(manager: QueueManager) {
    this.#manager = manager;
  }

  find(handle: number): Opened {
    const opened = this.#opened.get(handle);
    demand(opened, MQRC.HOBJ_ERROR);
    return opened;
  }

  /** The object that an MQOD names. */
  resolve({ int, text }: Request, options: number): Opened {
    if (int('objectType') === MQOT.TOPIC) {
      demand(!hasAny(options, INPUT | MQOO.INQUIRE), MQRC.OPTION_NOT_VALID_FOR_TYPE);
      demand(text('topic') !== '', MQRC.TOPIC_STRING_ERROR);
      return { options, topic: text('topic') };
    }
    demand(int('objectType') === MQOT.Q, MQRC.OBJECT_TYPE_ERROR);
    return { options, queue: this.#manager.queue(text('queue')), selects: selectorFrom(text('selector')) };
  }

  open(request: Request): Fields {
    const options = request.int('options');
    const input = options & INPUT;
    demand(!hasAny(options, MQOO.BROWSE), MQRC.FUNCTION_NOT_SUPPORTED);
    demand(hasAny(options, INPUT | MQOO.OUTPUT | MQOO.INQUIRE) && (input & (input - 1)) === 0, MQRC.OPTIONS_ERROR);
    const opened = this.resolve(request, options);
    if (input !== 0 && opened.queue) {
      const { readers } = opened.queue;
      const isExclusive = input === MQOO.INPUT_EXCLUSIVE;
      demand(readers.size === 0 || !(isExclusive || [...readers.values()].includes(true)), MQRC.OBJECT_IN_USE);
      readers.set(opened, isExclusive);
    }
    return { handle: this.#add(opened) };
  }

  subscribe({ int, text }: Request): Fields {
    const options = int('options');
    const wanted = { name: text('name'), topic: text('topic'), selector: text('selector') };
    const [isDurable, reopens] = [hasAny(options, MQSO.DURABLE), hasAny(options, MQSO.RESUME | MQSO.ALTER)];
    demand(reopens || hasAny(options, MQSO.CREATE), MQRC.OPTIONS_ERROR);
    demand(hasAll(options, MQSO.MANAGED), MQRC.FUNCTION_NOT_SUPPORTED);
    demand(wanted.name !== '' || !(isDurable || reopens), MQRC.SUB_NAME_ERROR);

    let subscription = this.#manager.subscriptionNamed(wanted.name);
    if (subscription) {
      demand(reopens, MQRC.SUB_ALREADY_EXISTS);
      demand(!subscription.isInUse, MQRC.SUBSCRIPTION_IN_USE);
      demand(!hasAny(options, MQSO.ALTER) || wanted.topic === subscription.topic, MQRC.TOPIC_NOT_ALTERABLE);
      demand(!hasAny(options, MQSO.ALTER) || wanted.selector === subscription.selector, MQRC.SELECTOR_NOT_ALTERABLE);
    } else {
      demand(hasAny(options, MQSO.CREATE), MQRC.NO_SUBSCRIPTION);
      demand(wanted.topic !== '', MQRC.TOPIC_STRING_ERROR);
      subscription = this.#manager.subscribe(wanted, isDurable);
    }
    subscription.isInUse = true;
    return {
      handle: this.#add({ options: MQOO.INPUT_SHARED | MQOO.INQUIRE, queue: this.#manager.queueOf(subscription) }),
      subscription: this.#add({ options: 0, subscription }),
    };
  }

  close(handle: number, options = 0): void {
    const opened = this.find(handle);
    const { queue, subscription } = opened;
    const removes = hasAny(options, MQCO.REMOVE_SUB);
    demand(subscription || !removes, MQRC.OPTION_NOT_VALID_FOR_TYPE);
    this.#opened.delete(handle);
    queue?.readers.delete(opened);
    if (!subscription) return;
    subscription.isInUse = false;
    if (removes || !subscription.isDurable) this.#manager.unsubscribe(subscription);
  }

  closeAll(): void {
    for (const handle of this.#opened.keys()) this.close(handle);
  }

  #add(opened: Opened): number {
    this.#opened.set(++this.#last, opened);
    return this.#last;
  }
}
