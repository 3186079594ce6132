import type { Tone } from './status.js';

export const percent = (fraction: number) => `${(Math.min(1, Math.max(0, fraction)) * 100).toFixed(3)}%`;

interface MeterProps {
  readonly label: string;
  /** Null if the whole is not known. */
  readonly fraction: number | null;
  readonly tone?: Tone;
}

export function Meter({ label, fraction, tone = 'running' }: MeterProps) {
  const value = fraction === null ? undefined : Math.floor(Math.min(1, fraction) * 100);
  return (
    <span class={`meter ${tone}`} role="progressbar" aria-label={label} aria-valuenow={value}>
      {fraction === null ? <span class="unknown" /> : <span style={{ width: percent(fraction) }} />}
    </span>
  );
}
