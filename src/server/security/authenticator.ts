import { createHmac, randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { jobConsoleMessages } from '../../messages/catalogue/job-console.js';
import { securityMessages } from '../../messages/catalogue/security.js';
import { BatchError, InvalidInputError } from '../../messages/errors.js';
import type { Message } from '../../messages/message.js';
import { administrator, type Caller } from '../../operator/access.js';
import type { SignInMethod } from '../../operator/console/session-report.js';
import type { ProofOf } from '../../operator/console/session-store.js';
import { type Verdict, verifyPassword } from '../../zos/saf.js';
import { userName } from '../system-properties.js';
import { isCheckable, isHashed, isSameSecret, matchesPassword } from './passwords.js';
import { asRegistered, callerNamed } from './roles.js';
import type { AuthenticationSettings, Registry, RoleBinding } from './settings.js';
import { SignInThrottle } from './sign-in-throttle.js';
import { ensureToken } from './token-file.js';

const TRIES_PER_USER = 5;
const TRIES_PER_ADDRESS = 50;

export class AuthenticationRefused extends BatchError {
  readonly status: 401 | 403 | 429;
  readonly headers: Readonly<Record<string, string>>;

  constructor(message: Message, status: 401 | 403 | 429, headers: Readonly<Record<string, string>> = {}) {
    super(message);
    this.status = status;
    this.headers = headers;
  }
}

export interface Authenticator {
  /** By the Authorization header. Throws `AuthenticationRefused`. */
  authenticate(request: IncomingMessage): Promise<Caller>;
  readonly identities: Identities;
}

/** What a browser's session needs of a server's registry or token. */
export interface Identities {
  readonly method: SignInMethod;
  /** Refuses a request from another site's page, or for a name that is not this server's. */
  requireOwnSite(request: IncomingMessage): void;
  /** A token comes as the password. Throws `AuthenticationRefused`. */
  signIn(credentials: Credentials, request: IncomingMessage): Promise<Caller>;
  readonly proofOf: ProofOf;
  /** For a user who has signed in before, with the roles that they have now. */
  callerNamed(user: string, request: IncomingMessage): Promise<Caller>;
}

export interface Credentials {
  readonly user: string;
  readonly password: string;
}

/** Told of each wrong password, for the server's log. */
export type FailureListener = (user: string, address: string, why?: 'expired' | 'revoked') => void;

export function createAuthenticator(
  settings: AuthenticationSettings,
  onFailure: FailureListener = () => {},
): Authenticator {
  return settings.registry
    ? byRegistry(settings.registry, settings.bindings, onFailure)
    : byToken(ensureToken(settings.tokenFile));
}

export const isLoopbackName = (host: string): boolean => /^(localhost|127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);

function credentialsOf({ headers }: IncomingMessage): Credentials | undefined {
  const [, scheme = '', value = ''] = /^(basic|bearer) +(\S+)$/i.exec(headers.authorization ?? '') ?? [];
  if (scheme.toLowerCase() === 'bearer') return { user: '', password: value };
  const [, user, password = ''] = /^([^:]*):(.*)$/s.exec(Buffer.from(value, 'base64').toString()) ?? [];
  return user === undefined ? undefined : { user, password };
}

const challenge = (reason: Message, realm: string) =>
  new AuthenticationRefused(reason, 401, {
    'WWW-Authenticate': `Basic realm="${realm.replace(/[^\w .-]/g, '_')}", charset="UTF-8"`,
  });

/** A browser would send its cached credentials along with another site's request. */
function requireOwnOrigin({ headers: { origin, host } }: IncomingMessage): void {
  if (origin !== undefined && !(URL.canParse(origin) && new URL(origin).host === host?.toLowerCase())) {
    throw new AuthenticationRefused(securityMessages.foreignOrigin(), 403);
  }
}

/** Another site's name can be made to resolve to loopback. */
export function requireLoopbackSite(request: IncomingMessage, ownName?: string): void {
  const hostName = (request.headers.host ?? '').replace(/:\d+$/, '');
  if (!isLoopbackName(hostName) && hostName !== ownName)
    throw new AuthenticationRefused(securityMessages.foreignHost(), 403);
  requireOwnOrigin(request);
}

function byToken(token: string): Authenticator {
  const owner = administrator(userName());
  const ownerAt = (request: IncomingMessage) => ({ ...owner, address: request.socket.remoteAddress });
  return {
    async authenticate(request) {
      requireLoopbackSite(request);
      if (!isSameSecret(credentialsOf(request)?.password ?? '', token))
        throw challenge(securityMessages.tokenNeeded(), 'zbatch');
      return ownerAt(request);
    },
    identities: {
      method: 'token',
      requireOwnSite: requireLoopbackSite,
      async signIn({ password }, request) {
        if (!isSameSecret(password, token)) throw challenge(jobConsoleMessages.wrongToken(), 'zbatch');
        return ownerAt(request);
      },
      proofOf: () => `token ${token}`,
      callerNamed: async (_user, request) => ownerAt(request),
    },
  };
}

function byRegistry(registry: Registry, bindings: readonly RoleBinding[], onFailure: FailureListener): Authenticator {
  const uncheckable = registry.users.find(({ password }) => !isCheckable(password));
  if (uncheckable) throw new InvalidInputError(securityMessages.badPasswordHash(uncheckable.name));
  const verify = throttled(registry.saf ? safCheck : passwordCheck(registry), onFailure);

  const identities: Identities = {
    method: 'password',
    requireOwnSite: requireOwnOrigin,
    async signIn(given, request) {
      const credentials = { ...given, user: asRegistered(given.user, registry) };
      if (!(await verify(credentials, request.socket.remoteAddress ?? '')))
        throw challenge(securityMessages.signInFailed(), registry.realm);
      return identities.callerNamed(credentials.user, request);
    },
    proofOf(user) {
      const password = registry.users.find(({ name }) => name === user)?.password;
      return registry.saf ? `saf ${registry.realm}` : password && `password ${password}`;
    },
    callerNamed: async (user, { socket }) => ({
      ...(await callerNamed(user, registry, bindings)),
      address: socket.remoteAddress ?? '',
    }),
  };
  return {
    identities,
    async authenticate(request) {
      requireOwnOrigin(request);
      const given = credentialsOf(request);
      if (!given) throw challenge(securityMessages.signInNeeded(), registry.realm);
      return identities.signIn(given, request);
    },
  };
}

type Check = (credentials: Credentials) => Promise<Verdict>;

/** Nothing is remembered, so that a revoked user is out at once. */
const safCheck: Check = ({ user, password }) => verifyPassword(user, password);

/** Every request carries the password, and a hash is slow on purpose, so a right one is remembered. */
function passwordCheck({ users }: Registry): Check {
  const key = randomBytes(32);
  const known = new Set<string>();
  const someHash = users.find(({ password }) => isHashed(password))?.password ?? '';
  return async ({ user, password }) => {
    const proof = createHmac('sha256', key)
      .update(JSON.stringify([user, password]))
      .digest('hex');
    if (known.has(proof)) return 'accepted';
    const stored = users.find(({ name }) => name === user)?.password;
    // An unknown user takes as long to refuse as a known one.
    const isRight = (await matchesPassword(password, stored ?? someHash)) && stored !== undefined;
    if (isRight) known.add(proof);
    return isRight ? 'accepted' : 'wrong';
  };
}

/** By user and address together, so that nobody elsewhere can lock a scheduler's user out. */
function throttled(check: Check, onFailure: FailureListener) {
  const [ofUser, ofAddress] = [new SignInThrottle(TRIES_PER_USER), new SignInThrottle(TRIES_PER_ADDRESS)];
  const latestTry = new Map<string, Promise<unknown>>();

  const attempt = async (credentials: Credentials, address: string) => {
    const user = credentials.user.slice(0, 256);
    const key = `${address} ${user}`;
    const seconds = Math.max(ofUser.secondsToWait(key), ofAddress.secondsToWait(address));
    if (seconds > 0)
      throw new AuthenticationRefused(securityMessages.throttled(seconds), 429, { 'Retry-After': String(seconds) });
    const verdict = await check(credentials);
    if (verdict === 'accepted') {
      ofUser.succeeded(key);
      return true;
    }
    ofUser.failed(key);
    ofAddress.failed(address);
    if (verdict === 'wrong') onFailure(user, address);
    else onFailure(user, address, verdict);
    return false;
  };

  // One address's tries take turns, or a burst of guesses would all be checked before the first had failed.
  return (credentials: Credentials, address: string): Promise<boolean> => {
    const result = Promise.resolve(latestTry.get(address)).then(() => attempt(credentials, address));
    const over = result.catch(() => {}).finally(() => latestTry.get(address) === over && latestTry.delete(address));
    latestTry.set(address, over);
    return result;
  };
}
