// Writes the figures into docs/performance.md, the README and the chart. bench/.cache keeps those of each case,
// so that one can be measured again by itself.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus, totalmem, type } from 'node:os';
import { dirname, join } from 'node:path';
import { root } from '../../scripts/run.mjs';
import { rounded } from '../compare.mjs';
import { postgresProgram } from '../postgres.mjs';
import { advantageOf, chartOf } from './chart.mjs';

const RESULTS = join(root, 'bench/.cache/results.json');

/** What the README and the chart call the figures that they show, in their order. */
const HEADLINES = {
  'csv-to-postgres': 'CSV to PostgreSQL',
  'csv-to-csv': 'CSV to CSV',
  'postgres-to-file': 'PostgreSQL to CSV',
  'chunk-10': 'Chunks of 10',
  'cold-command': 'Cold start',
  'peak-memory': 'Peak memory',
  'empty-jobs': 'Empty jobs a second',
  'empty-job-latency': 'Empty job latency',
};

function machine() {
  const [{ model }, ...others] = cpus();
  const postgres = /\d+\.\d+/.exec(execFileSync(postgresProgram('postgres'), ['--version'], { encoding: 'utf8' }))[0];
  const hardware = `${others.length + 1} cores (${model.trim()}) and ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${type()} with ${hardware}, Node.js ${process.versions.node}, PostgreSQL ${postgres}`;
}

const shown = (ratio) => (ratio < 10 ? ratio.toFixed(2) : rounded(ratio));

function tableOf(figures) {
  const rows = figures.map(({ name, compares, peer, detail, ratio, range, target, atMost, met }) => [
    `\`${name}\``,
    peer ? `${compares}, against ${peer}` : compares,
    detail,
    shown(ratio) + (range ? ` (${range.map(shown).join(' to ')})` : ''),
    `${atMost ? '≤' : '≥'} ${target}${met ? '' : ', **not met**'}`,
  ]);
  const lines = [['Figure', 'What it compares', 'Medians', 'Result (range)', 'Target'], Array(5).fill('---'), ...rows];
  return lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function headlineOf(figures) {
  const against = (peer) =>
    figures
      .filter((figure) => figure.peer === peer)
      .map(
        (figure) =>
          `${figure.label.replace(/^[A-Z](?=[a-z]+\b)/, (first) => first.toLowerCase())} ${advantageOf(figure).toFixed(1)}×`,
      )
      .join(', ');
  const peers = [...new Set(figures.map(({ peer }) => peer))];
  return peers.map((peer) => `- Against ${peer}, where more than 1× is better: ${against(peer)}.`).join('\n');
}

/** Replaces what lies between `<!-- bench:NAME -->` and the next `<!-- /bench -->`. */
function fill(file, parts) {
  const path = join(root, file);
  let text = readFileSync(path, 'utf8');
  for (const [name, part] of Object.entries(parts)) {
    const place = new RegExp(`(<!-- bench:${name} -->)[^]*?(<!-- /bench -->)`);
    if (!place.test(text)) throw new Error(`${file} has no <!-- bench:${name} --> with a <!-- /bench --> after it.`);
    text = text.replace(place, (_, start, end) => `${start}\n\n${part}\n\n${end}`);
  }
  writeFileSync(path, text);
}

/** `cases` are the names of all that there are. */
export function publish(caseName, measured, cases) {
  if (measured.length === 0) return;
  const earlier = existsSync(RESULTS) ? JSON.parse(readFileSync(RESULTS, 'utf8')) : {};
  const here = machine();
  // Figures from two machines do not belong in one table.
  const kept = { ...(earlier.machine === here && earlier.cases), [caseName]: measured };
  const results = { machine: here, cases: Object.fromEntries(cases.map((name) => [name, kept[name]])) };
  mkdirSync(dirname(RESULTS), { recursive: true });
  writeFileSync(RESULTS, `${JSON.stringify(results, null, 2)}\n`);

  // The tables are written whole, and would lose the rows of a case that is missing.
  const missing = cases.filter((name) => !kept[name]);
  if (missing.length > 0) {
    console.error(`  Kept, and published once these are measured here too: ${missing.join(' ')}`);
    return;
  }

  const figures = cases.flatMap((name) => kept[name]);
  const headlines = Object.entries(HEADLINES).flatMap(([name, label]) =>
    figures.filter((figure) => figure.name === name).map((figure) => ({ ...figure, label })),
  );
  const versions = [...new Set(figures.flatMap(({ versions }) => versions))].sort();
  fill('docs/performance.md', {
    machine: `Measured on ${[here, ...versions].join(', ')}.`,
    peers: tableOf(headlines),
    limits: tableOf(figures.filter(({ name }) => !(name in HEADLINES))),
  });
  fill('README.md', { headlines: `![zbatch against its peers](docs/performance.svg)\n\n${headlineOf(headlines)}` });
  writeFileSync(join(root, 'docs/performance.svg'), chartOf(headlines));
}
