import { serverNow } from '../api/server-clock.js';
import { type Instant, moment, relative } from './format.js';
import { Store } from './store.js';

/** The time, to the second. */
export const now = new Store(serverNow());

setInterval(() => document.hidden || now.set(serverNow()), 1000);

export function Time({ at, ago = false }: { at: Instant | null | undefined; ago?: boolean }) {
  if (at == null) return <span class="muted">–</span>;
  const iso = new Date(at).toISOString();
  return (
    <time dateTime={iso} title={iso}>
      {ago ? <Relative at={at} /> : moment(at, serverNow())}
    </time>
  );
}

function Relative({ at }: { at: Instant }) {
  return <>{relative(at, now.use())}</>;
}
