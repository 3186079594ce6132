// A connection can die with no word from the network: in a firewall, or with the address that a failover moved. No
// time limit tells that from a long statement, so the server is asked, over a new connection, what the session does.
import type { Socket } from 'node:net';
import type { Client } from 'pg';

const TICK_MS = 1000;
/** A session that is at work is looked at less and less often. */
const LONGEST_REST_MS = 30_000;
const UNREACHABLE_PATIENCE_MS = 60_000;
/** A large request is given the time to cross a slow line. */
const SLOWEST_BYTES_PER_MS = 50;

export const WHICH_BACKEND = `SELECT pg_backend_pid() AS pid, pg_is_in_recovery() AS "isStandby",
  extract(epoch FROM clock_timestamp())::text AS "seenAt"`;

/** The answer to `WHICH_BACKEND`. */
export interface Backend {
  readonly pid: number;
  readonly isStandby: boolean;
  readonly seenAt: string;
}

const OF_BACKEND = 'FROM pg_stat_activity WHERE pid = $1 AND extract(epoch FROM backend_start) <= $2::numeric';
const LOOK = `SELECT pg_is_in_recovery() AS "isStandby",
  (SELECT coalesce(wait_event_type, '') ${OF_BACKEND}) AS "waitsFor"`;

/** A `silent` session is gone, or waits for us while we wait for it. */
type Finding = 'working' | 'silent' | 'unreachable';

/** The time for which nothing has come from the server. */
interface Lull {
  readonly bytesRead: number;
  readonly since: number;
  lookAt: number;
  reachedAt: number;
  wasSilent: boolean;
}

/** Drops a connection that will never answer, so that its statement fails as it does when a connection is cut. */
export class SilenceWatch {
  readonly #socket: Socket;
  readonly #backend: Backend;
  readonly #newClient: () => Client;
  readonly #timer = setInterval(() => void this.#tick(), TICK_MS).unref();
  /** The socket's count of written bytes before the request that is under way. */
  #writtenBefore: number | undefined;
  #lull: Lull | undefined;

  constructor(client: Client, backend: Backend, newClient: () => Client) {
    this.#socket = client.connection.stream as Socket;
    this.#backend = backend;
    this.#newClient = newClient;
    this.#socket.once('close', () => clearInterval(this.#timer));
  }

  /** `bytesSentEarly` may still be on their way too. */
  asked(bytesSentEarly = 0): void {
    this.#writtenBefore = this.#socket.bytesWritten - bytesSentEarly;
  }

  answered(): void {
    this.#writtenBefore = this.#lull = undefined;
  }

  async #tick(): Promise<void> {
    if (this.#writtenBefore === undefined) return;
    const [now, { bytesRead, bytesWritten }] = [performance.now(), this.#socket];
    if (this.#lull?.bytesRead !== bytesRead) {
      const lookAt = now + TICK_MS / 2 + (bytesWritten - this.#writtenBefore) / SLOWEST_BYTES_PER_MS;
      this.#lull = { bytesRead, since: now, lookAt, reachedAt: lookAt, wasSilent: false };
    }
    const lull = this.#lull;
    if (now < lull.lookAt) return;
    lull.lookAt = Infinity;
    const finding = await this.#look(lull);
    const after = performance.now();
    if (finding !== 'unreachable') lull.reachedAt = after;
    else if (after - lull.reachedAt > UNREACHABLE_PATIENCE_MS && this.#lasts(lull)) this.#drop();
    lull.wasSilent = finding === 'silent';
    lull.lookAt = after + (finding === 'working' ? Math.min(after - lull.since, LONGEST_REST_MS) : TICK_MS / 2);
  }

  /** Drops the connection at the second finding of silence: at the first, an answer may have been on its way. */
  async #look(lull: Lull): Promise<Finding> {
    const { pid, seenAt, isStandby } = this.#backend;
    let client: Client | undefined;
    try {
      client = this.#newClient().on('error', () => {});
      await client.connect();
      const [found] = (await client.query(LOOK, [pid, seenAt])).rows;
      // Behind one address there may be several standbys, each with sessions of its own.
      const isGone = found.waitsFor === null && !isStandby && !found.isStandby;
      if (!isGone && found.waitsFor !== 'Client') return 'working';
      if (lull.wasSilent && this.#lasts(lull)) {
        this.#drop();
        // The server would keep its locks for as long as it hears nothing either.
        await client.query(`SELECT pg_terminate_backend(pid) ${OF_BACKEND}`, [pid, seenAt]);
      }
      return 'silent';
    } catch (error) {
      // A server that refuses one more session is still there.
      return error instanceof Error && 'severity' in error ? 'working' : 'unreachable';
    } finally {
      void client?.end().catch(() => {});
    }
  }

  #lasts(lull: Lull): boolean {
    return this.#lull === lull && this.#socket.bytesRead === lull.bytesRead;
  }

  #drop(): void {
    this.#socket.destroy(new Error('the connection has stopped answering'));
  }
}
