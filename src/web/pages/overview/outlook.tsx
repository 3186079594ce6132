import type { ActiveJob } from '../../api/types.js';
import { millis, roughly } from '../../ui/format.js';
import { now, Time } from '../../ui/time.js';

/** When a job will end, against when it must. */
export function Outlook({ job: { projectedEnd, deadline } }: { job: ActiveJob }) {
  return (
    <div class="when">
      {projectedEnd ? (
        <span>
          Ends about <Time at={projectedEnd} />
        </span>
      ) : (
        <span class="muted">No estimate yet</span>
      )}
      {deadline && <Margin due={millis(deadline.time)} end={projectedEnd === null ? null : millis(projectedEnd)} />}
    </div>
  );
}

function Margin({ due, end }: { due: number; end: number | null }) {
  const time = now.use();
  function verdict() {
    if (time > due) return ['bad', `, missed by ${roughly(time - due)}`];
    if (end === null) return ['idle', ''];
    return end > due ? ['warn', `, ${roughly(end - due)} late`] : ['good', `, ${roughly(due - end)} to spare`];
  }
  const [tone, words] = verdict();
  return (
    <small class={`toned ${tone}`}>
      Due <Time at={due} />
      {words}
    </small>
  );
}
