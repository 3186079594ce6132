import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Empty, Loading, Problem } from '../../../ui/states.js';
import { Badge } from '../../../ui/status.js';
import { LogLine } from './log-line.js';
import { LogWindow } from './log-window.js';

const FOLLOW_MS = 1000;
const NEAR_END_PX = 8;

interface LogViewProps {
  readonly executionId: number;
  readonly filter: { readonly search?: string; readonly level?: string };
  readonly at: string | undefined;
  readonly linkTo: (cursor: string) => string;
}

/** It opens its log once, so other properties need another key. */
export function LogView({ executionId, filter, at, linkTo }: LogViewProps) {
  const [log] = useState(() => new LogWindow(executionId, filter));
  const { held, isBusy, error } = log.state.use();
  const [isFollowing, setFollowing] = useState(at === undefined);
  const frame = useRef<HTMLDivElement>(null);
  /** A line that must stay where it is while others come and go around it. */
  const anchor = useRef<{ line: Element; top: number } | null>(null);
  const isComplete = held?.ended === true && !held.hasNewer;
  const isFiltered = Boolean(filter.search || filter.level);

  useLayoutEffect(() => {
    void log.open(at).then(() => requestAnimationFrame(() => centreOnMarked(frame.current)));
    return () => log.close();
  }, [log, at]);

  useEffect(() => {
    if (!isFollowing || isComplete) return;
    let timer: ReturnType<typeof setTimeout> | null = setTimeout(follow, FOLLOW_MS);
    async function follow() {
      if (!document.hidden) await log.catchUp();
      timer &&= setTimeout(follow, FOLLOW_MS);
    }
    return () => {
      clearTimeout(timer ?? undefined);
      timer = null;
    };
  }, [log, isFollowing, isComplete]);

  useLayoutEffect(() => {
    const [element, kept] = [frame.current, anchor.current];
    anchor.current = null;
    if (element && isFollowing) element.scrollTop = element.scrollHeight;
    else if (element && kept?.line.isConnected) element.scrollTop += kept.line.getBoundingClientRect().top - kept.top;
  }, [held?.items]);

  function extend(side: 'older' | 'newer') {
    const line = [...(frame.current?.querySelectorAll('.log-line') ?? [])].at(side === 'older' ? 0 : -1);
    anchor.current = line ? { line, top: line.getBoundingClientRect().top } : null;
    setFollowing(false);
    void (side === 'older' ? log.showOlder() : log.showNewer());
  }

  function onScroll({ currentTarget: { scrollTop, scrollHeight, clientHeight } }: { currentTarget: HTMLElement }) {
    setFollowing(scrollHeight - scrollTop - clientHeight < NEAR_END_PX && held?.hasNewer === false);
  }

  const lines = useMemo(
    () =>
      held?.items.map((entry) => (
        <LogLine
          key={entry.cursor}
          entry={entry}
          search={filter.search}
          href={linkTo(entry.cursor)}
          isMarked={entry.cursor === at}
          isHit={isFiltered}
        />
      )),
    [held?.items],
  );

  return (
    <>
      <Problem error={error?.isOutage ? undefined : error} />
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard can scroll it only if it takes the focus */}
      <div ref={frame} class="log" role="log" aria-label="Log entries" aria-live="off" tabIndex={0} onScroll={onScroll}>
        {!held && !error && <Loading what={isFiltered ? 'the matches' : 'the log'} />}
        {held?.older && (
          <button type="button" aria-busy={isBusy} onClick={() => extend('older')}>
            {isFiltered ? 'Find older' : 'Show older'}
          </button>
        )}
        {lines}
        {held?.items.length === 0 && <NoEntries isFiltered={isFiltered} hasEnded={held.ended} />}
        {held && !isFollowing && !isComplete && (
          <button type="button" aria-busy={isBusy} onClick={() => extend('newer')}>
            {isFiltered ? 'Find newer' : 'Show newer'}
          </button>
        )}
      </div>
      <div class="row log-foot muted">
        {held && !held.ended && <Badge {...(isFollowing ? LIVE : PAUSED)} />}
        {isFiltered
          ? "The whole log is searched. An entry's time leads to its context."
          : "An entry's time is a link to it."}
      </div>
    </>
  );
}

const LIVE = { tone: 'running', label: 'Live' } as const;
const PAUSED = { tone: 'warn', label: 'Paused until you go to the end' } as const;

function centreOnMarked(frame: HTMLElement | null): void {
  const line = frame?.querySelector<HTMLElement>('.marked');
  if (frame && line) frame.scrollTop = line.offsetTop - frame.clientHeight / 3;
}

function NoEntries({ isFiltered, hasEnded }: { isFiltered: boolean; hasEnded: boolean }) {
  if (isFiltered) return <Empty title="No entry matches">The search is for plain text, in any letter case.</Empty>;
  if (!hasEnded) return <Empty title="Nothing is logged yet" />;
  return <Empty title="This execution has no log">It never started, job logs are off, or its log was purged.</Empty>;
}
