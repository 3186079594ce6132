// Calls between an application and native programs, by way of a server's local adapter.
import type { Logger, Properties } from './context.js';

export interface ServiceContext {
  /** The user that the calling program runs as, by the operating system's word. */
  readonly caller: { readonly name: string; readonly groups: readonly string[]; readonly roles: readonly string[] };
  /** Of the calling program's text, as `recordFormat` names it. */
  readonly codepage: '1047' | 'utf-8';
  readonly systemProperties: Properties;
  /** Writes to the server's log. */
  readonly log: Logger;
}

/** A string reaches the caller in its own code page. */
export type ServiceAnswer = Uint8Array | string | undefined;

export type Service = (request: Buffer, context: ServiceContext) => ServiceAnswer | Promise<ServiceAnswer>;

/** Calls `REGISTRATION/SERVICE`, which a native program hosts. The default timeout is a minute. */
export type CallHosted = (
  name: string,
  request: Uint8Array,
  options?: { readonly timeoutMs?: number },
) => Promise<Buffer>;
