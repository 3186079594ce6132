import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { MessageId } from '../../messages/message.js';
import { isLoopbackName } from '../../server/security/authenticator.js';
import { type Access, bodyOf, type HttpRequest, isFromZbatch, refuseGatewayError, send } from './http.js';

const TIMEOUT_MS = 60_000;

const HOW_TO_SIGN_IN = ' Sign in with --user, or with --token-file if the server has no user registry.';

type Options = Partial<HttpRequest>;

/** Where `/api/v1` is. Every request carries a password or token, so plain HTTP stays on this machine. */
export function apiRoot(server: string): URL {
  const address = server.includes('://') ? server : `https://${server}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash)
    throw new InvalidInputError(remoteMessages.badAddress());
  if (url.protocol === 'http:' && !isLoopbackName(url.hostname))
    throw new InvalidInputError(remoteMessages.notEncrypted(url.origin));
  url.pathname = `${url.pathname.replace(/(\/api\/v1|\/ibm\/api\/batch)?\/*$/, '')}/api/v1/`;
  return url;
}

/** A server's `/api/v1`. What the server refuses is thrown under the server's own message id. */
export class ServerApi {
  readonly #root: URL;
  readonly #access: Access;

  constructor(root: URL, access: Access) {
    this.#root = root;
    this.#access = access;
  }

  async json<Reply>(path: string, options: Options = {}): Promise<Reply> {
    const url = new URL(path, this.#root);
    const body = await text(bodyOf(url, await this.#send(url, options)));
    return JSON.parse(body || 'null');
  }

  async *bytes(path: string, options: Options = {}): AsyncGenerator<Buffer> {
    const url = new URL(path, this.#root);
    yield* bodyOf(url, await this.#send(url, options));
  }

  /** The body as it comes, in pieces that each end with a line. */
  async *blocks(path: string, options: Options = {}): AsyncGenerator<string> {
    const decoder = new TextDecoder();
    let rest = '';
    for await (const bytes of this.bytes(path, options)) {
      const piece = decoder.decode(bytes, { stream: true });
      const end = piece.lastIndexOf('\n') + 1;
      if (end > 0) yield rest + piece.slice(0, end);
      rest = (end > 0 ? '' : rest) + piece.slice(end);
    }
    if (rest) yield `${rest}\n`;
  }

  async *lines(path: string, options: Options = {}): AsyncGenerator<string> {
    for await (const block of this.blocks(path, options)) yield* block.slice(0, -1).split('\n');
  }

  async #send(url: URL, options: Options): Promise<IncomingMessage> {
    const response = await send(url, this.#access, { timeoutMs: TIMEOUT_MS, ...options });
    refuseGatewayError(url, response);
    const { statusCode: status = 0 } = response;
    if (isFromZbatch(response) && status < 300) return response;

    const body = await text(bodyOf(url, response));
    const isOurs = isFromZbatch(response) && body.startsWith('{"error"');
    if (!isOurs) throw new InvalidInputError(remoteMessages.notZbatch(url.href, status));
    const { id, message }: { id: MessageId; message: string } = JSON.parse(body).error;
    const hint = status === 401 && this.#access.authorization === undefined ? HOW_TO_SIGN_IN : '';
    throw new (status < 429 ? InvalidInputError : BatchError)({ id, text: message + hint });
  }
}
