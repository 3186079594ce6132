// Usage: npm run bench -- [--quick] [--json] [--publish] [CASE…]
// A file in cases/ exports `measure({ quick, folder, uses })`, which gives `{ ratio, range, detail }`, and what that is
// held to: `target`, `atMost` if less is better, `compares` for the docs, and `peer` if it is against another product.
// A case with several figures exports those as `figures`, by name, and gives its results by the same names.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { publish } from './report/publish.mjs';

const { values: options, positionals: chosen } = parseArgs({
  options: { quick: { type: 'boolean' }, json: { type: 'boolean' }, publish: { type: 'boolean' } },
  allowPositionals: true,
});

function refuse(text) {
  console.error(text);
  process.exit(2);
}

const known = readdirSync(join(import.meta.dirname, 'cases')).map((file) => basename(file, '.mjs'));
const unknown = chosen.filter((name) => !known.includes(name));
if (unknown.length > 0) refuse(`No benchmark is called ${unknown.join(', ')}. There are: ${known.join(', ')}.`);
if (options.quick && options.publish) refuse('A quick run is too short to publish.');

// All runs are on loopback. With this set, Node.js would read every certificate at each start, which the JVM does not.
delete process.env.NODE_EXTRA_CA_CERTS;

const print = options.json ? console.error : console.log;

/** A case that fails gives figures with no ratio, and the others still run. */
async function runCase(caseName) {
  const { measure, figures, target, atMost, compares, peer } = await import(`./cases/${caseName}.mjs`);
  const folder = mkdtempSync(join(tmpdir(), 'zbatch-bench-'));
  const versions = [];
  let results = {};
  try {
    const measured = await measure({ quick: options.quick, folder, uses: (more) => versions.push(...more) });
    results = figures ? measured : { [caseName]: measured };
  } catch (error) {
    console.error(`${caseName} failed:`, error);
    process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return Object.entries(figures ?? { [caseName]: { target, atMost, compares, peer } }).map(([name, figure]) => {
    const { ratio = null, range, detail } = results[name] ?? {};
    const met = ratio !== null && (figure.atMost ? ratio <= figure.target : ratio >= figure.target);
    return { name, ...figure, ratio, range, detail, met, versions };
  });
}

const all = [];
for (const caseName of chosen.length > 0 ? chosen : known) {
  const start = performance.now();
  const figures = await runCase(caseName);
  const measured = figures.filter(({ ratio }) => ratio !== null);
  for (const { name, ratio, target, atMost, met, detail } of measured) {
    print(
      `${name}: ${ratio.toFixed(2)} (${atMost ? 'at most' : 'at least'} ${target}, ${met ? 'met' : 'not met'}). ${detail}`,
    );
  }
  print(`  ${caseName} took ${Math.round((performance.now() - start) / 1000)} s`);
  if (options.publish) publish(caseName, measured, known);
  all.push(...figures);
}
if (options.json) {
  const brief = all.map(({ name, ratio, target, met }) => ({
    name,
    ratio: ratio && Number(ratio.toFixed(3)),
    target,
    met,
  }));
  console.log(JSON.stringify(brief));
}
