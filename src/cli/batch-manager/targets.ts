// The servers of `--batchManager`, and what may be sent to the next one when one fails.
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { batchManagerLines, batchManagerMessages } from '../../messages/catalogue/clients.js';
import { BatchError } from '../../messages/errors.js';
import { type Arguments, badValue, missing } from '../../server/batch-manager/arguments.js';
import { accessFor } from '../remote/access.js';
import {
  type Access,
  bodyOf,
  ConnectionFailure,
  type HttpRequest,
  isFromZbatch,
  refuseGatewayError,
  send,
} from '../remote/http.js';
import { apiRoot } from '../remote/server-api.js';

function serverInEnvironment(): string | undefined {
  const { ZBATCH_SERVER: server } = process.env;
  return server ? apiRoot(server).host : undefined;
}

import { trustStoreOf } from '../remote/trust-store.js';
import { ownTerminal } from './own-terminal.js';

export const BATCH_ROOT = '/ibm/api/batch';

const MAX_BODY_TOLD = 2000;

export interface Call extends Partial<HttpRequest> {
  /** To do it twice would do harm. With an idempotency key it does none on a zbatch server. */
  readonly onlyOnce?: boolean;
  /** Whether an earlier command may have sent it. */
  readonly isRepeat?: boolean;
}

export interface Answer {
  readonly url: URL;
  readonly response: IncomingMessage;
}

/** The server answered, and said no. */
export class HttpRefusal extends BatchError {
  readonly status: number;
  /** Whether an earlier try, whose answer was lost, may have done the work. */
  afterLostAnswer = false;

  constructor(status: number, url: URL, body: string) {
    super(batchManagerMessages.refused(status, url.href, body.trim().slice(0, MAX_BODY_TOLD)));
    this.status = status;
  }
}

export class OutcomeUnknown extends BatchError {}

export class Targets {
  /** Whether the last answer came from a zbatch server, and not from Liberty. */
  isZbatch = false;
  readonly timeoutMs: number;
  readonly #access: Access;
  /** The one that answered last comes first. */
  #origins: readonly URL[];

  static async open(args: Arguments): Promise<Targets> {
    const list = args.text('batchManager') ?? serverInEnvironment();
    if (list === undefined) throw missing('batchManager');
    const origins = list.split(',').map((target) => {
      const address = `https://${target.trim()}`;
      if (!/^[^/@?#]+$/.test(target) || !URL.canParse(address)) throw badValue('batchManager', list, '[host:port,...]');
      return new URL(address);
    });
    const timeoutMs = args.duration('httpTimeout_s');
    const [user, password, tokenFile, ca] = (['user', 'password', 'tokenFile', 'ca'] as const).map((name) =>
      args.text(name),
    );
    const trustsAll = args.has('trustSslCertificates');
    const javaTrustStore = trustsAll ? undefined : trustStoreOf(process.env.JVM_ARGS);
    const access = await accessFor({ user, password, tokenFile, ca, javaTrustStore });
    return new Targets(origins, { ...access, trustsAll }, timeoutMs);
  }

  private constructor(origins: readonly URL[], access: Access, timeoutMs: number) {
    this.#origins = origins;
    this.#access = access;
    this.timeoutMs = timeoutMs;
  }

  urlOf(path: string): string {
    return new URL(path, this.#origins[0]).href;
  }

  json<Reply>(path: string, call: Call = {}): Promise<Reply> {
    return this.request(path, call, async ({ url, response }) => {
      const body = await text(bodyOf(url, response));
      try {
        return JSON.parse(body || 'null');
      } catch {
        throw new HttpRefusal(response.statusCode ?? 0, url, body);
      }
    });
  }

  /** Tries each target in turn, until one answers and `read` has taken the answer. */
  async request<Result>(path: string, call: Call, read: (answer: Answer) => Promise<Result>): Promise<Result> {
    const { onlyOnce, idempotencyKey, isRepeat } = call;
    const queue = [...this.#origins];
    let lost: ConnectionFailure | undefined;
    const unknown = (cause: string) => new OutcomeUnknown(batchManagerMessages.outcomeUnknown(cause));

    for (const [index, origin] of queue.entries()) {
      let hasLeft = false;
      try {
        const honoursKey = idempotencyKey !== undefined && (await this.#isZbatch(origin));
        if (onlyOnce && !honoursKey && (lost || isRepeat)) throw unknown(lost?.text ?? `${origin.host} is Liberty.`);
        hasLeft = true;
        const result = await read(await this.#send(new URL(path, origin), call));
        this.#origins = [origin, ...this.#origins.filter((other) => other !== origin)];
        return result;
      } catch (error) {
        if (error instanceof HttpRefusal) error.afterLostAnswer = lost !== undefined;
        if (!(error instanceof ConnectionFailure)) throw error;
        if (hasLeft && error.wasSent) {
          if (onlyOnce && !(idempotencyKey !== undefined && this.isZbatch)) throw unknown(error.text);
          // The server that has the answer gets a second chance, after the others.
          if (onlyOnce && !lost) queue.push(origin);
          lost = error;
        }
        const next = queue[index + 1];
        if (!next) throw onlyOnce && lost ? unknown(lost.text) : error;
        ownTerminal.say(batchManagerLines.failover(origin.host, next.host, error.text));
      }
    }
    throw missing('batchManager');
  }

  /** Any answer tells, so this needs no password. It also finds a hung server before anything is at stake. */
  async #isZbatch(origin: URL): Promise<boolean> {
    const url = new URL(BATCH_ROOT, origin);
    const response = await send(url, { ...this.#access, authorization: undefined }, { timeoutMs: this.timeoutMs });
    refuseGatewayError(url, response);
    response.destroy();
    this.isZbatch = isFromZbatch(response);
    return this.isZbatch;
  }

  /** Liberty sends the client on to the server that owns a job. That is followed once, and only over TLS. */
  async #send(url: URL, call: Call, mayRedirect = true): Promise<Answer> {
    const response = await send(url, this.#access, { timeoutMs: this.timeoutMs, ...call });
    refuseGatewayError(url, response);
    this.isZbatch = isFromZbatch(response);
    const { statusCode: status = 0, headers } = response;
    if (status < 300) return { url, response };
    const body = await text(bodyOf(url, response));
    const owner = /^(https:\/\/.+?)\/ibm\/api\/batch/.exec(headers.location ?? '')?.[1];
    if (status !== 302 || !mayRedirect || !owner || !URL.canParse(owner)) throw new HttpRefusal(status, url, body);
    return this.#send(new URL(owner + url.pathname + url.search), call, false);
  }
}
