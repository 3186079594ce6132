// A stretch of a log. The page holds no more than this, however long the log is.
import { type ApiError, asApiError, type Query, request, withQuery } from '../../../api/request.js';
import type { LogPage } from '../../../api/types.js';
import { Store } from '../../../ui/store.js';

const PAGE = 200;
const MOST_HELD = 1000;

/** Of what comes before an entry that is shown in its context. */
const LEAD_IN = 20;

export interface LogState {
  /** Undefined until the first answer. */
  readonly held?: LogPage;
  readonly isBusy: boolean;
  readonly error?: ApiError;
}

export class LogWindow {
  readonly state = new Store<LogState>({ isBusy: false });
  readonly #path: string;
  readonly #filter: Query;
  readonly #closed = new AbortController();
  #turn: Promise<unknown> = Promise.resolve();

  constructor(executionId: number, filter: Query) {
    this.#path = `/executions/${executionId}/log/entries`;
    this.#filter = filter;
  }

  close(): void {
    this.#closed.abort();
  }

  /** At `start`, at an entry's cursor, or else at the end. */
  open(at: string | undefined): Promise<void> {
    return this.#change(async () => {
      if (at === undefined) return this.#backwards(undefined);
      if (at === 'start') return this.#forwards(at);
      const [lead, rest] = await Promise.all([this.#read({ before: at, limit: LEAD_IN }), this.#read({ from: at })]);
      return { ...rest, older: lead.older, items: [...lead.items, ...rest.items] };
    });
  }

  showOlder(): Promise<void> {
    return this.#change(async (held) => {
      if (!held?.older) return held;
      const { items: found, older } = await this.#backwards(held.older);
      const items = [...found, ...held.items];
      const last = items.length > MOST_HELD ? items[MOST_HELD - 1] : undefined;
      return { ...held, older, items: items.slice(0, MOST_HELD), ...(last && { newer: last.cursor, hasNewer: true }) };
    });
  }

  showNewer(): Promise<void> {
    return this.#change(async (held) => held && joined(held, await this.#forwards(held.newer)));
  }

  /** A job may write faster than a page can show, so this leaps to the end if it is far behind. */
  catchUp(): Promise<void> {
    return this.#change(async (held) => {
      if (!held) return this.#backwards(undefined);
      const page = await this.#forwards(held.newer);
      return page.hasNewer ? this.#backwards(undefined) : joined(held, page);
    }, true);
  }

  /** The server searches only so much for one request, so a page may be empty and not the last. */
  async #backwards(before: string | undefined): Promise<LogPage> {
    let page = await this.#read({ before });
    while (page.items.length === 0 && page.older !== null) {
      const { items, older } = await this.#read({ before: page.older });
      page = { ...page, items, older };
    }
    return page;
  }

  async #forwards(after: string): Promise<LogPage> {
    let page = await this.#read({ after });
    const { older } = page;
    while (page.items.length === 0 && page.hasNewer) page = await this.#read({ after: page.newer });
    return { ...page, older };
  }

  #read(query: Query): Promise<LogPage> {
    const path = withQuery(this.#path, { ...this.#filter, limit: PAGE, ...query });
    return request('GET', path, { signal: this.#closed.signal });
  }

  /** One at a time, so that no entry is held twice. */
  #change(next: (held: LogPage | undefined) => Promise<LogPage | undefined>, isQuiet = false): Promise<void> {
    const change = this.#turn.then(async () => {
      if (this.#closed.signal.aborted) return;
      const { held } = this.state.value;
      if (!isQuiet) this.state.set({ held, isBusy: true });
      try {
        this.state.set({ held: await next(held), isBusy: false });
      } catch (error) {
        this.state.set({ held, isBusy: false, error: asApiError(error) });
      }
    });
    this.#turn = change;
    return change;
  }
}

function joined(held: LogPage, page: LogPage): LogPage {
  const all = [...held.items, ...page.items];
  const items = page.items.length === 0 ? held.items : all.slice(-MOST_HELD);
  return { ...page, items, older: all.length > MOST_HELD ? (items[0]?.cursor ?? null) : held.older };
}
