import { MQCC, MQGMO, MQMO, MQOO, MQPMO, MQRC, MQWI } from '../constants.js';
import { isNoId } from '../limits.js';
import { admit } from './admit.js';
import { Handles, INPUT, type Opened } from './handles.js';
import type { Entry, Queue } from './queue.js';
import type { Put, QueueManager } from './queue-manager.js';
import { demand, hasAll, hasAny, Refusal } from './refusal.js';
import { messageFrom, presentationOf } from './stored-message.js';
import type { Fields, Request } from './wire.js';

/** The queue manager's end of one connection, with its unit of work. */
export class Conversation {
  readonly #manager: QueueManager;
  readonly #handles: Handles;
  #isAdmitted = false;
  /** What the channel carries at most. */
  #maxLength = Number.POSITIVE_INFINITY;
  #puts: Put[] = [];
  #gets: Entry[] = [];
  #stopWaiting?: () => void;

  constructor(manager: QueueManager) {
    this.#manager = manager;
    this.#handles = new Handles(manager);
  }

  async answer(request: Request): Promise<Fields> {
    try {
      const fields = (await this.#run(request)) ?? {};
      return { completion: fields.reason ? MQCC.WARNING : MQCC.OK, reason: MQRC.NONE, ...fields };
    } catch (error) {
      if (error instanceof Refusal) return { completion: MQCC.FAILED, reason: error.reason };
      throw error;
    }
  }

  /** A connection that ends without MQDISC is backed out. */
  end(): void {
    this.#stopWaiting?.();
    this.#backOut();
    this.#handles.closeAll();
  }

  #run(request: Request): Fields | Promise<Fields> | undefined {
    const { int, text } = request;
    demand(this.#isAdmitted || text('verb') === 'connect', MQRC.NOT_AUTHORIZED);
    switch (text('verb')) {
      case 'open':
        return this.#handles.open(request);
      case 'subscribe':
        return this.#handles.subscribe(request);
      case 'put':
        return this.#put(this.#handles.find(int('handle')), request);
      case 'putOne':
        return this.#put(this.#handles.resolve(request, MQOO.OUTPUT), request);
      case 'get':
        return this.#get(this.#handles.find(int('handle')), request);
      case 'inquire':
        return this.#inquire(this.#handles.find(int('handle')));
      case 'connect':
        admit(this.#manager.definitions, request);
        this.#isAdmitted = true;
        this.#maxLength = int('maxLength') || this.#maxLength;
        break;
      case 'close':
        this.#handles.close(int('handle'), int('options'));
        break;
      case 'commit':
        this.#commit();
        break;
      case 'backOut':
        this.#backOut();
        break;
      case 'disconnect':
        this.#commit();
        this.end();
        break;
      default:
        throw new Refusal(MQRC.FUNCTION_NOT_SUPPORTED);
    }
    return undefined;
  }

  #put({ options: openedFor, queue, topic = '' }: Opened, request: Request): Fields {
    const options = request.int('options');
    const { length } = request.bytes('data');
    const { maxMessageLength, maxDepth } = this.#manager.definitions;
    demand(hasAny(openedFor, MQOO.OUTPUT), MQRC.NOT_OPEN_FOR_OUTPUT);
    demand(!hasAll(options, MQPMO.SYNCPOINT | MQPMO.NO_SYNCPOINT), MQRC.OPTIONS_ERROR);
    demand(length <= this.#maxLength, MQRC.DATA_LENGTH_ERROR);
    demand(length <= maxMessageLength, queue ? MQRC.MSG_TOO_BIG_FOR_Q : MQRC.MSG_TOO_BIG_FOR_Q_MGR);
    demand(!queue || queue.depth + this.#puts.filter((put) => put.queue === queue).length < maxDepth, MQRC.Q_FULL);
    const message = messageFrom(request);
    const puts = queue ? [{ queue, message }] : this.#manager.publications(topic, message);
    if (hasAny(options, MQPMO.SYNCPOINT)) this.#puts.push(...puts);
    else this.#manager.commit(puts, []);
    return { messageId: message.messageId, correlationId: message.correlationId };
  }

  #get({ options: openedFor, queue, selects }: Opened, request: Request): Promise<Fields> {
    const { int, bytes } = request;
    const options = int('options');
    const waitMs = hasAny(options, MQGMO.WAIT) ? int('waitMs') : 0;
    demand(!hasAny(options, MQGMO.BROWSE_FIRST | MQGMO.BROWSE_NEXT), MQRC.FUNCTION_NOT_SUPPORTED);
    demand(queue && hasAny(openedFor, INPUT), MQRC.NOT_OPEN_FOR_INPUT);
    demand(!hasAll(options, MQGMO.SYNCPOINT | MQGMO.NO_SYNCPOINT), MQRC.OPTIONS_ERROR);
    demand(waitMs >= MQWI.UNLIMITED, MQRC.WAIT_INTERVAL_ERROR);
    demand(int('capacity') <= this.#maxLength, MQRC.DATA_LENGTH_ERROR);

    const matches = (flag: number, id: 'messageId' | 'correlationId', { message }: Entry) =>
      !hasAny(int('match'), flag) || isNoId(bytes(id)) || bytes(id).equals(message[id]);
    const wanted = (entry: Entry) =>
      matches(MQMO.MATCH_MSG_ID, 'messageId', entry) &&
      matches(MQMO.MATCH_CORREL_ID, 'correlationId', entry) &&
      (selects?.(entry.selectable) ?? true);
    return this.#waitFor(queue, waitMs, () => {
      const entry = this.#manager.find(queue, wanted);
      return entry && this.#take(entry, request);
    });
  }

  #waitFor(queue: Queue, waitMs: number, attempt: () => Fields | undefined): Promise<Fields> {
    return new Promise((resolve) => {
      const finish = (fields: Fields = { completion: MQCC.FAILED, reason: MQRC.NO_MSG_AVAILABLE }) => {
        clearTimeout(timer);
        queue.waiters.delete(look);
        resolve(fields);
      };
      const look = () => {
        const fields = attempt();
        if (fields) finish(fields);
      };
      const timer = waitMs === MQWI.UNLIMITED ? undefined : setTimeout(finish, waitMs);
      this.#stopWaiting = finish;
      queue.waiters.add(look);
      look();
    });
  }

  #take(entry: Entry, request: Request): Fields {
    const [options, capacity] = [request.int('options'), request.int('capacity')];
    const { data, ...shown } = presentationOf(entry.message, request);
    const fields = {
      ...shown,
      backoutCount: entry.backoutCount,
      length: data.length,
      data: data.subarray(0, capacity),
    };
    const isCut = data.length > capacity;
    if (isCut && !hasAny(options, MQGMO.ACCEPT_TRUNCATED_MSG)) return { ...fields, reason: MQRC.TRUNCATED_MSG_FAILED };

    entry.isHeld = true;
    if (hasAny(options, MQGMO.SYNCPOINT)) this.#gets.push(entry);
    else this.#manager.commit([], [entry]);
    return isCut ? { ...fields, reason: MQRC.TRUNCATED_MSG_ACCEPTED } : fields;
  }

  #inquire({ options, queue }: Opened): Fields {
    demand(queue && hasAny(options, MQOO.INQUIRE), MQRC.NOT_OPEN_FOR_INQUIRE);
    const { backoutThreshold = 0, backoutQueue = '' } = this.#manager.definitions;
    return { depth: queue.depth, backoutThreshold, backoutQueue };
  }

  #commit(): void {
    this.#manager.commit(this.#puts, this.#gets);
    [this.#puts, this.#gets] = [[], []];
  }

  #backOut(): void {
    const returned = this.#gets;
    [this.#puts, this.#gets] = [[], []];
    for (const entry of returned) {
      entry.isHeld = false;
      entry.backoutCount++;
    }
    for (const queue of new Set(returned.map((entry) => entry.queue))) queue.wake();
  }
}
