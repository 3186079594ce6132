import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import type { FlowNode } from '../../../api/types.js';
import { Scroller } from '../../../ui/layout.js';
import { Sign } from '../../../ui/status.js';
import { Store } from '../../../ui/store.js';
import { type Arrow, type Box, type Direction, type Drawing, INSET, layOut } from './layout.js';
import type { NodeState } from './node-states.js';

type States = ReadonlyMap<string, NodeState>;

const phone = matchMedia('(max-width: 720px)');
const direction = new Store<Direction>(phone.matches ? 'TB' : 'LR');
phone.addEventListener('change', () => direction.set(phone.matches ? 'TB' : 'LR'));

/** A flow shrinks to fit, as far as it stays legible. */
const SMALLEST_ZOOM = 0.72;
const MARGINS = 40;

const px = (value: number) => `${value}px`;

export function FlowGraph({ flow, states }: { flow: readonly FlowNode[]; states: States }) {
  const way = direction.use();
  const drawing = useMemo(() => layOut(flow, way), [flow, way]);
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [content, frame] = [element.current, element.current?.parentElement];
    if (!content || !frame) return;
    const zoomToFit = () =>
      content.style.setProperty(
        'zoom',
        `${Math.max(SMALLEST_ZOOM, Math.min(1, frame.clientWidth / (drawing.width + MARGINS)))}`,
      );
    zoomToFit();
    addEventListener('resize', zoomToFit);
    return () => removeEventListener('resize', zoomToFit);
  }, [drawing]);
  // In a long flow, the step that matters may be out of sight.
  useLayoutEffect(() => {
    const frame = element.current?.parentElement;
    const step = frame?.querySelector('.node.bad') ?? frame?.querySelector('.node.running, .node.warn');
    if (!frame || !step) return;
    const [outer, inner] = [frame.getBoundingClientRect(), step.getBoundingClientRect()];
    if (inner.right > outer.right) frame.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
    if (inner.bottom > outer.bottom) frame.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
  }, []);
  return (
    <Scroller label="Graph of the flow" kind="graph">
      <div ref={element} class="graph-frame">
        <Level drawing={drawing} states={states} />
      </div>
    </Scroller>
  );
}

function Level({ drawing: { width, height, boxes, arrows }, states }: { drawing: Drawing; states: States }) {
  return (
    <div class="level" style={{ width: px(width), height: px(height) }}>
      <svg width={width} height={height} aria-hidden="true">
        {arrows.map((arrow) => (
          <Line key={arrow.key} arrow={arrow} />
        ))}
      </svg>
      {boxes.map((box) => (
        <Element key={box.key} box={box} states={states} />
      ))}
    </div>
  );
}

function Line({ arrow: { points, label } }: { arrow: Arrow }) {
  const [first, before, last] = [points[0], points.at(-2), points.at(-1)];
  if (!first || !before || !last) return null;
  // Each inner point bends the line, which passes half way between it and the next.
  const bends = points.slice(1, -1).map((point, index) => {
    const next = points[index + 2] ?? last;
    const end = next === last ? last : { x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 };
    return `Q${point.x} ${point.y} ${end.x} ${end.y}`;
  });
  const angle = (Math.atan2(last.y - before.y, last.x - before.x) * 180) / Math.PI;
  return (
    <g>
      <path class="line" d={`M${first.x} ${first.y}${bends.join('')}L${last.x} ${last.y}`} />
      <path class="head" d="M0 0l-8-4v8z" transform={`translate(${last.x} ${last.y}) rotate(${angle})`} />
      {label && (
        <text x={label.x} y={label.y}>
          {label.text}
        </text>
      )}
    </g>
  );
}

function Element({ box, states }: { box: Box; states: States }) {
  const style = { left: px(box.left), top: px(box.top), width: px(box.width), height: px(box.height) };
  if ('ending' in box) {
    const { kind, exitStatus, to } = box.ending;
    const title = [exitStatus && `Exit status ${exitStatus}`, to && `A restart begins at ${to}`]
      .filter(Boolean)
      .join('. ');
    return (
      <div class="ending" style={style} title={title}>
        {kind}
      </div>
    );
  }

  const { id, kind, artifacts, isPartitioned } = box.node;
  if (box.inside)
    return (
      <div class={`group ${kind}`} style={{ ...style, padding: `${px(INSET.top)} ${px(INSET.side)} 0` }}>
        <small>
          {kind} <b>{id}</b>
        </small>
        <Level drawing={box.inside} states={states} />
      </div>
    );

  const state = states.get(id);
  const kinds = `node ${kind} ${state?.tone ?? 'unreached'} ${isPartitioned ? 'partitioned' : ''}`;
  return (
    <div class={kinds} style={style} title={[id, artifacts.join(' → ')].join('\n')}>
      <b>{id}</b>
      <small>
        {state && <Sign tone={state.tone} />}
        {state ? `${state.label} · ${state.detail}` : kind === 'step' ? 'Not run' : kind}
      </small>
    </div>
  );
}
