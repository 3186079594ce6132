// Bars on a time axis, in labelled rows.
import type { ComponentChildren } from 'preact';
import { clock, DAY, day, HOUR, MINUTE } from './format.js';
import { percent } from './meter.js';
import type { Tone } from './status.js';

export interface Bar {
  readonly key: string | number;
  readonly from: number;
  readonly to: number;
  readonly tone: Tone;
  /** Inside it, if there is room. */
  readonly text?: string;
  readonly title: string;
  readonly href?: string;
}

export interface ChartRow {
  readonly key: string | number;
  readonly label: ComponentChildren;
  readonly bars: readonly Bar[];
  readonly note?: ComponentChildren;
}

const MOST_TICKS = 6;
const MOST_LANES = 8;
const STEPS = [
  ...[10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 15_000, 30_000],
  ...[1, 2, 5, 10, 15, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 3, 4, 6, 12].map((hours) => hours * HOUR),
];

function ticksOf(from: number, to: number): { at: number; text: string }[] {
  const least = (to - from) / MOST_TICKS;
  const step = STEPS.find((ms) => ms >= least) ?? Math.ceil(least / DAY) * DAY;
  const zone = new Date(from).getTimezoneOffset() * MINUTE;
  const name = (at: number) => {
    if (step >= DAY) return day(at).slice(5);
    if (step >= MINUTE) return clock(at).slice(0, 5);
    return step >= 1000
      ? clock(at)
      : `${clock(at)}.${String(at % 1000)
          .padStart(3, '0')
          .slice(0, 2)}`;
  };
  const ticks = [];
  for (let at = Math.ceil((from - zone) / step) * step + zone; at <= to; at += step) ticks.push({ at, text: name(at) });
  return ticks;
}

/** Bars that overlap go in lanes of their own, as far as there are lanes. */
function inLanes(bars: readonly Bar[], thinnest: number): { bar: Bar; lane: number }[] {
  const ends: number[] = [];
  return bars
    .toSorted((a, b) => a.from - b.from)
    .map((bar) => {
      const free = ends.findIndex((end) => end <= bar.from);
      const spare = ends.length < MOST_LANES ? ends.length : ends.indexOf(Math.min(...ends));
      const lane = free === -1 ? spare : free;
      ends[lane] = Math.max(ends[lane] ?? 0, bar.to, bar.from + thinnest);
      return { bar, lane };
    });
}

export function TimeChart({ from, to, rows }: { from: number; to: number; rows: readonly ChartRow[] }) {
  const span = Math.max(1, to - from);
  const place = (at: number) => Math.min(1, Math.max(0, (at - from) / span));
  const ticks = ticksOf(from, from + span);

  function track(bars: readonly Bar[]) {
    const placed = inLanes(bars, span / 400);
    return (
      <div class="track" style={{ '--lanes': Math.max(0, ...placed.map(({ lane }) => lane)) + 1 }}>
        {ticks.map(({ at }) => (
          <i key={at} style={{ left: percent(place(at)) }} />
        ))}
        {placed.map(({ bar: { key, tone, title, href, text, ...bar }, lane }) => {
          const width = place(bar.to) - place(bar.from);
          const style = { '--from': percent(place(bar.from)), width: percent(width), '--lane': lane };
          // There may be hundreds, and the lists reach the same jobs, so they are no tab stops.
          return (
            <a key={key} class={`bar ${tone}`} href={href} title={title} tabIndex={-1} style={style}>
              {width > 0.06 && <span>{text}</span>}
            </a>
          );
        })}
      </div>
    );
  }

  return (
    <div class="time-chart">
      {rows.map(({ key, label, bars, note }) => (
        <div key={key} class="chart-row">
          <div class="chart-label">{label}</div>
          {track(bars)}
          <div class="chart-note">{note}</div>
        </div>
      ))}
      <div class="axis" aria-hidden="true">
        {ticks.map(({ at, text }) => (
          <span key={at} style={{ left: percent(place(at)) }}>
            {text}
          </span>
        ))}
      </div>
    </div>
  );
}
