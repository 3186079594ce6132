import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { cliMessages } from '../../messages/catalogue/cli.js';
import { InvalidInputError } from '../../messages/errors.js';
import { ownManifest, packageFolder } from '../../server/own-package.js';
import { printJson } from '../output.js';

const TEMPLATE = join(packageFolder, 'templates/application');

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('make a new application, with a job and a test')
    .argument('<dir>', 'the folder to make')
    .option('--json', 'print one JSON document')
    .action((folder: string, { json }: { json?: boolean }) => {
      const files = createApplication(folder);
      if (json) return printJson({ folder: resolve(folder), files });
      console.log(`Made ${folder}:\n${files.map((file) => `  ${file}\n`).join('')}`);
      console.log(
        `Run its job:   cd ${folder} && zbatch run jobs/add-bonus.xml\nRun its test:  npm install && npm test`,
      );
      console.log(`Then read:     ${join(packageFolder, 'docs/getting-started.md')}`);
    });
}

function createApplication(folder: string): string[] {
  const copied = readdirSync(TEMPLATE, { recursive: true, encoding: 'utf8' })
    .filter((name) => statSync(join(TEMPLATE, name)).isFile())
    .map((name) => [name, readFileSync(join(TEMPLATE, name), 'utf8')] as const);
  const files = new Map([...copied, ...generatedFiles(basename(resolve(folder)))].sort());

  const inTheWay = [...files.keys()].map((name) => join(folder, name)).find(existsSync);
  if (inTheWay) throw new InvalidInputError(cliMessages.folderNotEmpty(inTheWay));
  for (const [name, text] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return [...files.keys()];
}

/** npm leaves a .gitignore out of a package, and a package.json inside one would be taken for a package. */
function generatedFiles(name: string): (readonly [string, string])[] {
  const { vitest, typescript, '@types/node': nodeTypes } = ownManifest().devDependencies;
  const manifest = {
    name: name.toLowerCase().replace(/[^a-z0-9.-]+/g, '-'),
    private: true,
    type: 'module',
    scripts: { start: 'zbatch run jobs/add-bonus.xml', test: 'vitest run', typecheck: 'tsc' },
    // The zbatch that made it, which need not be in any registry.
    dependencies: { zbatch: `file:${packageFolder}` },
    devDependencies: { '@types/node': nodeTypes, typescript, vitest },
  };
  const compilerOptions = {
    module: 'NodeNext',
    target: 'ES2023',
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: ['node'],
  };
  const json = (document: object) => `${JSON.stringify(document, null, 2)}\n`;
  return [
    ['package.json', json(manifest)],
    ['tsconfig.json', json({ compilerOptions })],
    ['.gitignore', 'node_modules\n.zbatch\nout\n'],
  ];
}
