import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { runSql } from '../../src/testing/index.js';
import { zbatchScript } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { usePostgres } from '../support/postgres.js';
import { type Block, blocksOf, linkPackages } from './blocks.js';

const postgres = usePostgres();

/** A block that names a file is saved as that. Every command must succeed, but for one that says `# fails`. */
function asScript({ file, text, language, place }: Block): string {
  if (file) return `cat > ${file} <<'END_OF_FILE'\n${text}END_OF_FILE\n`;
  if (language !== 'sh') throw new Error(`${place} is neither a file nor commands.`);
  return text.replace(/^(.*)# fails$/gm, 'if $1; then exit 1; fi');
}

test('the page can be followed to the letter', async () => {
  const folder = tempFolder();
  // In place of "npm install", which needs a registry.
  linkPackages(folder);
  const page = blocksOf('docs/getting-started.md')
    .map(asScript)
    .join('')
    .replace(/^npm install$/m, '');
  const env = {
    PATH: [join(folder, 'node_modules/.bin'), process.env.PATH].join(delimiter),
    HOME: folder,
    NO_COLOR: '1',
    npm_config_update_notifier: 'false',
    PGHOST: '127.0.0.1',
    PGPORT: String(postgres.port),
    PGUSER: 'zbatch',
    PGPASSWORD: postgres.password,
  };
  const script = `zbatch() { "${process.execPath}" "${zbatchScript}" "$@"; }\n${page}`;

  const { status, stdout, stderr } = spawnSync('bash', ['-ec', script], { cwd: folder, env, encoding: 'utf8' });

  expect(status, stdout + stderr).toBe(0);
  expect(stderr).toContain('killed by SIGKILL');
  expect(stdout).toContain('BadRecordError: Account is closed');
  expect(stdout).toMatch(/Tests +3 passed/);
  const bank = `postgres://zbatch:${postgres.password}@127.0.0.1:${postgres.port}/bank`;
  expect(
    await runSql(bank, 'SELECT count(*), count(DISTINCT acct_id) AS ids, sum(balance)::text FROM accounts'),
  ).toEqual([{ count: 19_999, ids: 19_999, sum: '200019992.50' }]);
}, 300_000);
