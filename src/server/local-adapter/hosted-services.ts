// Brings job steps' calls together with the native programs that wait for them. A call is given to one host, once.
import { adapterMessages, nativeMessages } from '../../messages/catalogue/local-adapter.js';
import type { Message } from '../../messages/message.js';
import type { HostedAnswer, HostedCall } from '../../servant/protocol.js';
import { FRAME, MAX_NAME_BYTES, OUTCOME } from '../../zos/local-adapter.js';
import type { Answer, Link } from './link.js';

const ANY_SERVICE = '*';
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MAX_REFUSAL_BYTES = 2000;

interface Call {
  readonly name: string;
  readonly service: string;
  readonly request: string;
  readonly submitter: string;
  /** False if the job no longer waits. */
  settle(answer: HostedAnswer): boolean;
}

/** The connections that are registered under one name and may host. */
class Registration {
  linkCount = 0;
  /** Both oldest first. */
  readonly calls = new Set<Call>();
  readonly #hosts = new Set<{ readonly service: string; take(call: Call): void }>();

  offer(call: Call): void {
    const host = [...this.#hosts].find(({ service }) => service === ANY_SERVICE || service === call.service);
    if (host) host.take(call);
    else this.calls.add(call);
  }

  /** Undefined if the time is up or the host has gone. */
  next(service: string, seconds: number, gone: AbortSignal): Promise<Call | undefined> {
    return new Promise((resolve) => {
      const take = (call?: Call) => {
        if (call) this.calls.delete(call);
        this.#hosts.delete(host);
        clearTimeout(timer);
        gone.removeEventListener('abort', giveUp);
        resolve(call);
      };
      const [host, giveUp] = [{ service, take }, () => take()];
      const timer = seconds > 0 ? setTimeout(giveUp, Math.min(seconds * 1000, LONGEST_TIMER_MS)) : undefined;
      gone.addEventListener('abort', giveUp);
      this.#hosts.add(host);
      const waiting = [...this.calls].find((call) => service === ANY_SERVICE || service === call.service);
      if (gone.aborted) giveUp();
      else if (waiting) take(waiting);
    });
  }
}

export interface Host {
  /** Waits for a call and has the host answer it. Gives the frame that ends the host's turn. */
  serveOne(service: string, waitSeconds: number): Promise<Answer>;
}

export class HostedServices {
  readonly #registrations = new Map<string, Registration>();

  /** `submitter` comes from the repository, and never from the job. */
  call({ name, request, timeoutMs }: HostedCall, submitter: string, abandoned: AbortSignal): Promise<HostedAnswer> {
    const [, registrationName = '', service = ''] = /^([^/]*)\/(.*)$/s.exec(name) ?? [];
    const registration = this.#registrations.get(registrationName);
    return new Promise((resolve) => {
      const refuse = (fault: Message) => resolve({ fault });
      if (!registration) return refuse(adapterMessages.noHost(registrationName));
      if ([service, submitter].some((text) => Buffer.byteLength(text) > MAX_NAME_BYTES))
        return refuse(nativeMessages.badServiceName());
      let isOpen = true;
      const settle = (answer: HostedAnswer) => {
        if (!isOpen) return false;
        isOpen = false;
        registration.calls.delete(call);
        clearTimeout(timer);
        abandoned.removeEventListener('abort', giveUp);
        resolve(answer);
        return true;
      };
      const call = { name, service, request, submitter, settle };
      const giveUp = () =>
        settle({ fault: adapterMessages.hostTooSlow(name, timeoutMs / 1000, !registration.calls.has(call)) });
      const timer = setTimeout(giveUp, timeoutMs);
      abandoned.addEventListener('abort', giveUp);
      registration.offer(call);
    });
  }

  join(name: string, link: Link): Host {
    link.closed.throwIfAborted();
    const registration = this.#registrations.get(name) ?? new Registration();
    this.#registrations.set(name, registration);
    registration.linkCount++;
    link.closed.addEventListener('abort', () => {
      if (--registration.linkCount > 0) return;
      this.#registrations.delete(name);
      for (const call of registration.calls) call.settle({ fault: adapterMessages.noHost(name) });
    });
    return {
      async serveOne(service, waitSeconds) {
        const call = await registration.next(service, waitSeconds, link.closed);
        return call ? hand(call, link) : link.failure(OUTCOME.timedOut, adapterMessages.noRequest());
      },
    };
  }
}

async function hand({ name, service, request, submitter, settle }: Call, link: Link): Promise<Answer> {
  try {
    const { type, data } = await link.exchange({
      type: FRAME.request,
      name: service,
      user: submitter,
      data: Buffer.from(request, 'base64'),
    });
    if (type !== FRAME.done && type !== FRAME.failed) throw link.refuse();
    const isHeard = settle(
      type === FRAME.done
        ? { response: data.toString('base64') }
        : { fault: adapterMessages.hostRefused(name, link.decode(data.subarray(0, MAX_REFUSAL_BYTES))) },
    );
    return isHeard ? { type: FRAME.done } : link.failure(OUTCOME.timedOut, adapterMessages.callerGone());
  } catch (error) {
    settle({ fault: adapterMessages.hostEnded(name) });
    throw error;
  }
}
