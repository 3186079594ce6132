// From Compute Grid's host and port to a server's API.
import { remoteMessages } from '../../messages/catalogue/clients.js';
import { lrcmdMessages } from '../../messages/catalogue/wsgrid.js';
import { InvalidInputError } from '../../messages/errors.js';
import { type Access, ConnectionFailure, isFromZbatch, send } from '../remote/http.js';
import { apiRoot, ServerApi } from '../remote/server-api.js';

const DEFAULT_PORT = '9443';
const PROBE_TIMEOUT_MS = 30_000;

export interface Address {
  /** Several have commas between them, and each may have a port of its own. */
  readonly host: string | undefined;
  readonly port: string | undefined;
}

/** `names` are what the user calls the two. With neither given, `$ZBATCH_SERVER` is asked. */
export function rootsOf({ host, port }: Address, names: Record<keyof Address, string>): URL[] {
  const { ZBATCH_SERVER: server } = process.env;
  if (host === undefined && port === undefined && server) return [apiRoot(server)];
  if (port !== undefined && !(/^\d{1,5}$/.test(port) && Number(port) >= 1 && Number(port) <= 65_535))
    throw new InvalidInputError(lrcmdMessages.badValue(names.port, 'a number from 1 to 65535'));
  return (host ?? 'localhost').split(',').map((given) => {
    const name = given.trim().replace(/^[\da-f]*:[\da-f]*:[\da-f:.]*$/i, '[$&]');
    const address = `https://${/:\d+$/.test(name) ? name : `${name}:${port ?? DEFAULT_PORT}`}`;
    if (!/^[^/@?#\\]+$/.test(name) || !URL.canParse(address))
      throw new InvalidInputError(lrcmdMessages.badValue(names.host, 'a host name or address'));
    return apiRoot(address);
  });
}

/** The first that answers. It is asked without the password. */
export async function reachScheduler(roots: readonly URL[], access: Access, signal?: AbortSignal): Promise<ServerApi> {
  let failure: unknown;
  for (const root of roots) {
    try {
      return new ServerApi(await answering(root, access, signal), access);
    } catch (error) {
      if (!(error instanceof ConnectionFailure)) throw error;
      failure = error;
    }
  }
  throw failure;
}

/** Compute Grid's scripts name the HTTP port. Only the number of the HTTPS port is taken from its redirect. */
async function answering(root: URL, access: Access, signal: AbortSignal | undefined): Promise<URL> {
  const probe = async (url: URL) => {
    const anonymous = { ...access, authorization: undefined };
    const response = await send(new URL('/health', url), anonymous, { timeoutMs: PROBE_TIMEOUT_MS, signal });
    response.destroy();
    return response;
  };
  try {
    const response = await probe(root);
    if (response.statusCode === 503 && !isFromZbatch(response))
      throw new ConnectionFailure(remoteMessages.unreachable(root.host, 'it is not ready'), false);
    return root;
  } catch (error) {
    if (!(error instanceof ConnectionFailure) || error.id !== remoteMessages.notTls.id) throw error;
    const { location = '' } = (await probe(new URL(`http://${root.hostname}:${root.port || 443}`))).headers;
    if (!location.startsWith('https://') || !URL.canParse(location)) throw error;
    const secure = new URL(root);
    secure.port = new URL(location).port;
    await probe(secure);
    return secure;
  }
}
