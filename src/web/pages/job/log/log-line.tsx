import type { LogEntry } from '../../../api/types.js';
import { clock, count } from '../../../ui/format.js';

const TONES = { info: '', warn: 'warn', error: 'bad' };

interface LogLineProps {
  readonly entry: LogEntry;
  readonly search: string | undefined;
  readonly href: string;
  readonly isMarked: boolean;
  /** Only a search's hits are tab stops, since a log has too many lines. */
  readonly isHit: boolean;
}

export function LogLine({ entry, search, href, isMarked, isHit }: LogLineProps) {
  const { time, level, thread, logger, text, omitted } = entry;
  return (
    <div class={`log-line ${TONES[level]} ${isMarked ? 'marked' : ''}`}>
      <a href={href} title={time ?? undefined} tabIndex={isHit ? 0 : -1}>
        {time ? `${clock(time)}.${time.slice(20, 23)}` : '–'}
      </a>
      <span class="verbatim">
        {level !== 'info' && <b>{level.toUpperCase()} </b>}
        {(thread ?? logger) && <span class="muted">[{highlighted(thread ?? logger ?? '', search)}] </span>}
        {highlighted(text.replace(/^\n+|\n+$/g, ''), search)}
        {omitted > 0 && <em class="muted"> … {count(omitted)} more bytes are in the download</em>}
      </span>
    </div>
  );
}

function highlighted(text: string, search: string | undefined) {
  if (!search) return text;
  const pattern = new RegExp(`(${search.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')})`, 'i');
  return text.split(pattern).map((part, index) => (index % 2 === 1 ? <mark key={index}>{part}</mark> : part));
}
