const [WIDTH, LEFT, RIGHT, TOP, ROW, BAR] = [720, 290, 60, 52, 28, 16];

const better = ({ atMost }, ratio) => (atMost ? 1 / ratio : ratio);

/** How many times as good as the peer, whether more or less is better. */
export const advantageOf = (figure) => better(figure, figure.ratio);

/** A bar for each figure, with the range of its rounds, and a line where the peer stands. */
export function chartOf(figures) {
  const spans = figures.map((figure) => figure.range.map((ratio) => better(figure, ratio)));
  const unit = (WIDTH - LEFT - RIGHT) / Math.max(2, ...spans.flat());
  const x = (advantage) => Math.round(LEFT + advantage * unit);
  const bottom = TOP + figures.length * ROW;
  const bars = figures.map((figure, index) => {
    const [advantage, span, y] = [advantageOf(figure), spans[index], TOP + index * ROW + ROW / 2];
    return `  <text x="${LEFT - 10}" y="${y + 4}" text-anchor="end">${figure.label} <tspan fill="#59636e">· ${figure.peer}</tspan></text>
  <rect x="${LEFT}" y="${y - BAR / 2}" width="${x(advantage) - LEFT}" height="${BAR}" fill="${advantage >= 1 ? '#54aeff' : '#afb8c1'}"/>
  <path d="M${x(span[0])} ${y}H${x(span[1])}" stroke="#1f2328"/>
  <text x="${x(Math.max(1, ...span)) + 8}" y="${y + 4}" font-weight="bold">${advantage.toFixed(1)}×</text>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 30}" role="img" font-family="sans-serif" font-size="13" fill="#1f2328">
  <title>zbatch against Spring Batch and Liberty</title>
  <rect width="100%" height="100%" fill="#fff"/>
  <text x="16" y="28" font-size="15" font-weight="bold">Times as good as the peer <tspan font-weight="normal" fill="#59636e">(median and range; longer is better)</tspan></text>
${bars.join('\n')}
  <path d="M${x(1)} ${TOP}V${bottom + 4}" stroke="#1f2328" stroke-dasharray="3 3"/>
  <text x="${x(1)}" y="${bottom + 18}" text-anchor="middle" fill="#59636e">the peer</text>
</svg>
`;
}
