// The console's cookie, laid over a server's own way of knowing its callers.
import type { IncomingMessage } from 'node:http';
import { isDeepStrictEqual } from 'node:util';
import type { Context } from 'koa';
import { jobConsoleMessages } from '../../messages/catalogue/job-console.js';
import type { Caller } from '../../operator/access.js';
import { SESSION_MS, type SessionStore } from '../../operator/console/session-store.js';
import { AuthenticationRefused, type Authenticator, type Credentials } from './authenticator.js';

/** Another origin's page can send a header of its own choice only with our leave, which it never gets. */
export const CONSOLE_HEADER = 'X-Zbatch-Console';

/** A browser answers a Basic challenge with a box of its own, and this one with nothing. */
const QUIET_CHALLENGE = { 'WWW-Authenticate': 'Session' };

const RECHECK_MS = 2000;

export interface Session {
  readonly caller: Caller;
  readonly expires: Date;
}

export class BrowserSessions {
  readonly #authenticator: Authenticator;
  readonly #store: SessionStore;

  constructor(authenticator: Authenticator, store: SessionStore) {
    this.#authenticator = authenticator;
    this.#store = store;
  }

  /** By the cookie or by the Authorization header. Throws `AuthenticationRefused`. */
  async authenticate(ctx: Context): Promise<Caller> {
    const isConsole = ctx.get(CONSOLE_HEADER) !== '';
    const isBrowser = secretOf(ctx) !== undefined || ctx.get('Sec-Fetch-Site') === 'same-origin';
    // A password that the browser remembers must not keep the console open after a sign-out.
    if (!isConsole && (!isBrowser || ctx.get('Authorization') !== '')) return this.#authenticator.authenticate(ctx.req);
    const session = await this.current(ctx);
    if (!session) throw new AuthenticationRefused(jobConsoleMessages.notSignedIn(), 401, QUIET_CHALLENGE);
    if (ctx.method !== 'GET' && ctx.method !== 'HEAD') requireConsoleHeader(ctx);
    else this.#cutWhenOver(ctx, session.caller);
    return session.caller;
  }

  /** A stream or a download can last for hours, and its session can end on any server. */
  #cutWhenOver(ctx: Context, { roles, groups }: Caller): void {
    const check = async () => {
      // A repository that is away proves nothing, and the next check asks again.
      const isOver = await this.current(ctx).then(
        (now) => !now || !isDeepStrictEqual([now.caller.roles, now.caller.groups], [roles, groups]),
        (error) => error instanceof AuthenticationRefused,
      );
      if (isOver) ctx.res.destroy();
      else if (!ctx.res.closed) timer.refresh();
    };
    const timer = setTimeout(check, RECHECK_MS).unref();
    ctx.res.once('close', () => clearTimeout(timer));
  }

  async current(ctx: Context): Promise<Session | undefined> {
    this.#authenticator.identities.requireOwnSite(ctx.req);
    const secret = secretOf(ctx);
    return secret === undefined ? undefined : this.#find(secret, ctx.req);
  }

  async signIn(ctx: Context, credentials: Credentials): Promise<Session | undefined> {
    const { identities } = this.#authenticator;
    requireConsoleHeader(ctx);
    const earlier = await this.current(ctx);
    const caller = await identities.signIn(credentials, ctx.req).catch(async (error) => {
      if (!(error instanceof AuthenticationRefused) || error.status !== 401) throw error;
      // Only passwords are throttled, so only they cannot be used to fill the audit trail.
      if (identities.method === 'password')
        await this.#store.noteRefusal(credentials.user, ctx.req.socket.remoteAddress ?? null, error.message);
      throw new AuthenticationRefused({ id: error.id, text: error.text }, 401, QUIET_CHALLENGE);
    });
    const secret = await this.#store.open(caller);
    if (earlier) await this.#store.close(earlier.caller, secretOf(ctx) ?? '');
    setCookie(ctx, secret, SESSION_MS);
    return this.#find(secret, ctx.req);
  }

  async signOut(ctx: Context): Promise<void> {
    requireConsoleHeader(ctx);
    const session = await this.current(ctx);
    if (session) await this.#store.close(session.caller, secretOf(ctx) ?? '');
    setCookie(ctx, '', 0);
  }

  async #find(secret: string, request: IncomingMessage): Promise<Session | undefined> {
    const found = await this.#store.find(secret);
    if (!found) return undefined;
    return { caller: await this.#authenticator.identities.callerNamed(found.user, request), expires: found.expires };
  }
}

function requireConsoleHeader(ctx: Context): void {
  if (ctx.get(CONSOLE_HEADER) === '')
    throw new AuthenticationRefused(jobConsoleMessages.headerNeeded(CONSOLE_HEADER), 403);
}

/** Only `zbatch console` is served without TLS, and only on loopback. */
const isSecure = (ctx: Context) => 'encrypted' in ctx.req.socket;

/** Cookies know no ports, so two servers on one host would otherwise sign each other's users out. */
function cookieName(ctx: Context): string {
  const port = /:(\d{1,5})$/.exec(ctx.get('Host'))?.[1];
  return `${isSecure(ctx) ? '__Host-' : ''}zbatch${port ? `-${port}` : ''}`;
}

const secretOf = (ctx: Context) => new RegExp(`(?:^|; *)${cookieName(ctx)}=([\\w-]+)`).exec(ctx.get('Cookie'))?.[1];

function setCookie(ctx: Context, secret: string, lifeMs: number): void {
  const attributes = `Path=/; Max-Age=${lifeMs / 1000}; HttpOnly; SameSite=Strict${isSecure(ctx) ? '; Secure' : ''}`;
  ctx.set('Set-Cookie', `${cookieName(ctx)}=${secret}; ${attributes}`);
}
