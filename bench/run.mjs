// Usage: npm run bench -- [--quick] [--json] [NAME…]
// Each file in cases/ exports `target` and `measure({ quick, folder })`, which gives `{ ratio, detail }`.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';

const { values: options, positionals: chosen } = parseArgs({
  options: { quick: { type: 'boolean' }, json: { type: 'boolean' } },
  allowPositionals: true,
});

const known = readdirSync(join(import.meta.dirname, 'cases')).map((file) => basename(file, '.mjs'));
const unknown = chosen.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`No benchmark is called ${unknown.join(', ')}. There are: ${known.join(', ')}.`);
  process.exit(2);
}

const print = options.json ? console.error : console.log;
const results = [];
for (const name of chosen.length > 0 ? chosen : known) {
  const { target, measure } = await import(`./cases/${name}.mjs`);
  const folder = mkdtempSync(join(tmpdir(), 'zbatch-bench-'));
  try {
    const { ratio, detail } = await measure({ quick: options.quick, folder });
    const met = ratio >= target;
    results.push({ name, ratio: Number(ratio.toFixed(3)), target, met });
    print(`${name}: ${ratio.toFixed(2)} (target ${target}, ${met ? 'met' : 'not met'}). ${detail}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
if (options.json) console.log(JSON.stringify(results));
