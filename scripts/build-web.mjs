// Bundles the job console into dist/web. The package ships these files, so the libraries in them are devDependencies.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { build } from 'esbuild';
import { root } from './run.mjs';

const source = join(root, 'src/web');
const target = join(root, 'dist/web');
const assets = join(target, 'assets');

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: { console: join(source, 'main.tsx'), icon: join(source, 'icon.svg') },
  entryNames: '[name]-[hash]',
  loader: { '.svg': 'copy' },
  outdir: assets,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome123', 'firefox120', 'safari17.5'],
  legalComments: 'none',
  metafile: true,
  write: false,
});

/** A server may be reading the folder, so no file is ever half written. */
function put(path, content) {
  const draft = `${path}.${process.pid}.draft`;
  writeFileSync(draft, content);
  renameSync(draft, path);
}

function licences() {
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return [...new Set(folders)]
    .map(
      (folder) => `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(join(root, folder, 'LICENSE'), 'utf8')}`,
    )
    .join('\n\n');
}

const names = outputFiles.map(({ path }) => basename(path));
const page = readFileSync(join(source, 'index.html'), 'utf8').replace(
  /assets\/\w+(\.\w+)/g,
  (_, extension) => `assets/${names.find((name) => extname(name) === extension)}`,
);

mkdirSync(assets, { recursive: true });
for (const { path, contents } of outputFiles) put(path, contents);
put(join(target, 'index.html'), page);
put(join(target, 'licences.txt'), licences());
for (const name of readdirSync(assets))
  if (!names.includes(name) && !name.endsWith('.draft')) rmSync(join(assets, name), { force: true });
