// Where a job's elements go. A flow or split is laid out first, and is then one box among its siblings.
import { Graph, layout } from '@dagrejs/dagre';
import type { FlowNode, FlowTransition } from '../../../api/types.js';

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

/** An element, or a transition that ends the job. */
type Content = { readonly node: FlowNode; readonly inside?: Drawing } | { readonly ending: FlowTransition };

export type Box = Content & Size & { readonly key: string; readonly left: number; readonly top: number };

export interface Arrow {
  readonly key: string;
  readonly points: readonly Point[];
  readonly label: (Point & { readonly text: string }) | null;
}

export interface Drawing extends Size {
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
}

export type Direction = 'LR' | 'TB';

const STEP: Size = { width: 184, height: 56 };
const ENDING: Size = { width: 60, height: 26 };
const LONGEST_LABEL = 22;
const LETTER_WIDTH = 7;

/** Around what a flow or split holds. */
export const INSET = { side: 10, top: 28 };

function contentOf(node: FlowNode, direction: Direction): Content & Size {
  if (node.children.length === 0) return { node, ...STEP };
  const inside = layOut(node.children, direction);
  return { node, inside, width: inside.width + 2 * INSET.side, height: inside.height + INSET.top + INSET.side };
}

const shortened = (text: string) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text);

export function layOut(nodes: readonly FlowNode[], direction: Direction): Drawing {
  const contents = new Map(nodes.map((node, index) => [`node ${index}`, contentOf(node, direction)]));
  const keys = new Map(nodes.map(({ id }, index) => [id, `node ${index}`]));
  const graph = new Graph();
  graph.setGraph({ rankdir: direction, nodesep: 14, edgesep: 14, ranksep: 36, marginx: 2, marginy: 2 });

  nodes.forEach(({ transitions }, index) => {
    // Transitions to one element share an arrow.
    const patterns = new Map<string, string[]>();
    transitions.forEach((transition, number) => {
      const target = transition.kind === 'next' ? keys.get(transition.to ?? '') : `ending ${index} ${number}`;
      if (target === undefined) return;
      if (transition.kind !== 'next') contents.set(target, { ending: transition, ...ENDING });
      const pattern = transition.on ?? (transitions.length > 1 ? 'otherwise' : '');
      patterns.set(target, [...(patterns.get(target) ?? []), pattern]);
    });
    for (const [target, all] of patterns) {
      const text = shortened(all.join(', '));
      const room = text === '' ? {} : { width: text.length * LETTER_WIDTH, height: 16, labelpos: 'c' };
      graph.setEdge(`node ${index}`, target, { text, ...room });
    }
  });
  for (const [key, { width, height }] of contents) graph.setNode(key, { width, height });
  layout(graph);

  const boxes = Array.from(contents, ([key, content]) => {
    const { x, y } = graph.node(key);
    return { ...content, key, left: x - content.width / 2, top: y - content.height / 2 };
  });
  const arrows = graph.edges().map((edge) => {
    const { points, text, x, y } = graph.edge(edge);
    return { key: `${edge.v} ${edge.w}`, points, label: text === '' ? null : { text, x, y } };
  });
  const { width, height } = graph.graph();
  return { width, height, boxes, arrows };
}
