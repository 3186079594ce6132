// How `zbatch console` knows its owner from the machine's other users.
import { randomBytes } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { jobConsoleMessages } from '../../messages/catalogue/job-console.js';
import { administrator } from '../../operator/access.js';
import { AuthenticationRefused, type Authenticator, requireLoopbackSite } from '../security/authenticator.js';
import { isSameSecret } from '../security/passwords.js';
import { userName } from '../system-properties.js';

const newSecret = () => randomBytes(24).toString('base64url');

/** At any time one token is good. `onUsed` is told when it has been spent, and another has taken its place. */
export class OneTimeLinks {
  /** A browser sends a host's cookies to all its ports, where anyone may listen. So the name is a secret too. */
  readonly hostName = `zbatch-${randomBytes(8).toString('hex')}.localhost`;
  readonly authenticator: Authenticator;
  #token = newSecret();

  constructor(onUsed: () => void) {
    const [owner, proof] = [administrator(userName()), newSecret()];
    const ownerAt = (request: IncomingMessage) => ({ ...owner, address: request.socket.remoteAddress });
    const requireOwnSite = (request: IncomingMessage) => requireLoopbackSite(request, this.hostName);
    const refusal = () => new AuthenticationRefused(jobConsoleMessages.linkNeeded(), 401);
    this.authenticator = {
      async authenticate(request) {
        requireOwnSite(request);
        throw refusal();
      },
      identities: {
        method: 'link',
        requireOwnSite,
        signIn: async ({ password }, request) => {
          if (!isSameSecret(password, this.#token)) throw refusal();
          this.#token = newSecret();
          onUsed();
          return ownerAt(request);
        },
        // Its sessions end with the process.
        proofOf: () => proof,
        callerNamed: async (_name, request) => ownerAt(request),
      },
    };
  }

  /** A fragment is sent to no server, and so is in no log or Referer. */
  link(port: number): string {
    return `http://${this.hostName}:${port}/#token=${this.#token}`;
  }
}
