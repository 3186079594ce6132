// One HTTP exchange. Unlike `fetch`, it takes the certificates to trust, and knows whether a failed request got out.
import { type IncomingMessage, request as plainRequest } from 'node:http';
import { request as tlsRequest } from 'node:https';
import type { TLSSocket } from 'node:tls';
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { BatchError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';

/** What every request to a server has in common. */
export interface Access {
  readonly authorization?: string | undefined;
  /** PEM. Without it, Node's own list is trusted. */
  readonly ca?: string | undefined;
  readonly trustsAll?: boolean;
}

export interface HttpRequest {
  readonly method?: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly json?: unknown;
  readonly idempotencyKey?: string | undefined;
  /** The longest silence, in connecting or answering. 0 is no limit. */
  readonly timeoutMs: number;
  readonly signal?: AbortSignal | undefined;
}

export class ConnectionFailure extends BatchError {
  /** If so, the server may have acted on the request. */
  readonly wasSent: boolean;

  constructor(message: Message, wasSent: boolean) {
    super(message);
    this.wasSent = wasSent;
  }
}

/** Trying several addresses of one name fails with no message, only a code. */
const causeOf = (error: NodeJS.ErrnoException) => error.message.trim() || (error.code ?? error.name);

export const isFromZbatch = (response: IncomingMessage): boolean => 'x-zbatch-version' in response.headers;

export function send(url: URL, access: Access, options: HttpRequest): Promise<IncomingMessage> {
  const { method = 'GET', json, idempotencyKey, timeoutMs, signal } = options;
  const isTls = url.protocol === 'https:';
  const headers = {
    ...(access.authorization !== undefined && { Authorization: access.authorization }),
    ...(idempotencyKey !== undefined && { 'Idempotency-Key': idempotencyKey }),
    ...(json !== undefined && { 'Content-Type': 'application/json; charset=UTF-8' }),
  };
  return new Promise((resolve, reject) => {
    const request = (isTls ? tlsRequest : plainRequest)(url, {
      method,
      headers,
      signal,
      timeout: timeoutMs,
      // On a kept connection, a server that had just closed it would look like one that took the request and died.
      agent: false,
      ca: access.ca,
      // As in Java, it is enough to trust the server's own certificate, or its nearest issuer's.
      allowPartialTrustChain: access.ca !== undefined,
      rejectUnauthorized: !access.trustsAll,
    });
    let wasSent = false;
    let response: IncomingMessage | undefined;
    request.once('socket', (socket) => socket.once(isTls ? 'secureConnect' : 'connect', () => (wasSent = true)));
    request.once('timeout', () => (response ?? request).destroy(new Error(`nothing came for ${timeoutMs / 1000} s`)));
    request.once('response', (answer) => {
      response = answer;
      resolve(answer);
    });
    request.on('error', (error) => {
      const isUntrusted = (request.socket as TLSSocket | null)?.authorizationError;
      const isPlain = /EPROTO|wrong version number/.test(error.message);
      const failure = wasSent ? 'noAnswer' : isUntrusted ? 'untrusted' : isPlain ? 'notTls' : 'unreachable';
      reject(new ConnectionFailure(remoteMessages[failure](url.host, causeOf(error)), wasSent));
    });
    request.end(json === undefined ? undefined : JSON.stringify(json));
  });
}

/** A gateway answers so when it has lost touch with the server behind it, which may have acted. */
export function refuseGatewayError(url: URL, response: IncomingMessage): void {
  if (![502, 503, 504].includes(response.statusCode ?? 0) || isFromZbatch(response)) return;
  response.destroy();
  throw new ConnectionFailure(remoteMessages.noAnswer(url.host, `status ${response.statusCode}`), true);
}

/** Fails if the body is cut short. */
export async function* bodyOf(url: URL, response: IncomingMessage): AsyncGenerator<Buffer> {
  try {
    yield* response;
  } catch (error) {
    throw new ConnectionFailure(remoteMessages.noAnswer(url.host, causeOf(error as Error)), true);
  }
}
