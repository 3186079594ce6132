// Reads server.xml with its includes and configDropins into one list of merged elements.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readXml } from '../../job/xml/read-xml.js';
import { configMessages } from '../../messages/catalogue/config.js';
import { checkSpelling } from './check-names.js';
import { ConfigElement } from './config-element.js';
import { type ConfigNode, NodeList, nodeOf } from './config-node.js';
import type { Findings } from './findings.js';
import { type VariableSources, Variables } from './variables.js';

const MAX_FILES = 1000;

function xmlFilesIn(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  const names = readdirSync(folder).filter((name) => /^[^.].*\.xml$/i.test(name));
  return names.sort((a, b) => a.localeCompare(b, 'en')).map((name) => join(folder, name));
}

/** Those that are read without being included, weakest first. */
function topFiles(serverXml: string): string[] {
  if (basename(serverXml) !== 'server.xml') return [serverXml];
  const dropins = join(dirname(serverXml), 'configDropins');
  return [...xmlFilesIn(join(dropins, 'defaults')), serverXml, ...xmlFilesIn(join(dropins, 'overrides'))];
}

export class Documents {
  readonly files: string[] = [];
  readonly nodes: readonly ConfigNode[];
  readonly #serverFolder: string;
  readonly #sources: VariableSources;
  readonly #findings: Findings;
  /** The files being read, outermost first, with what each has given so far. */
  readonly #open: { readonly path: string; readonly list: NodeList }[] = [];

  constructor(serverXml: string, sources: VariableSources, findings: Findings) {
    this.#serverFolder = dirname(serverXml);
    this.#sources = sources;
    this.#findings = findings;
    const list = new NodeList();
    this.#open.push({ path: '', list });
    for (const file of topFiles(serverXml)) list.add(this.#read(file));
    this.nodes = list.nodes;
  }

  #read(file: string): ConfigNode[] {
    const bytes = this.#findings.readFile(file);
    if (!bytes) return [];
    this.files.push(file);
    const { root, diagnostics } = readXml(bytes, file);
    for (const found of diagnostics) this.#findings.add(found);
    if (root && root.name !== 'server') this.#findings.report(configMessages.notServerXml(root.name), root.location);
    if (root?.name !== 'server') return [];

    const list = new NodeList();
    this.#open.push({ path: realpathSync(file), list });
    for (const node of root.children.map(nodeOf)) {
      if (node.name === 'include') this.#include(node, list);
      else list.add([node]);
    }
    this.#open.pop();
    return list.nodes;
  }

  #include(node: ConfigNode, list: NodeList): void {
    const nodes = this.#open.flatMap((file) => file.list.nodes);
    const variables = new Variables(this.#sources, nodes);
    const include = new ConfigElement(node, { nodes, variables, findings: this.#findings });
    checkSpelling(node, this.#findings);
    const onConflict = include.choice('onConflict', ['merge', 'replace', 'ignore']);
    for (const file of this.#includedFiles(include)) {
      if (this.files.length >= MAX_FILES) include.report(configMessages.tooManyFiles(MAX_FILES));
      else if (existsSync(file) && this.#open.some(({ path }) => path === realpathSync(file)))
        include.report(configMessages.includeCycle(file));
      else list.add(this.#read(file), onConflict);
    }
  }

  #includedFiles(include: ConfigElement): string[] {
    const isOptional = include.boolean('optional');
    // An optional file is often named by a variable that is set only where the file exists.
    if (isOptional && include.has('location') && !include.canFill('location')) return [];
    const location = include.required('location')?.replace(/^file:(\/\/)?/, '');
    if (location === undefined) return [];
    if (/^\w+:\/\//.test(location)) return include.report(configMessages.includeRemote(), 'location') ?? [];
    const beside = resolve(dirname(include.locate().file), location);
    const found = [beside, resolve(this.#serverFolder, location)].find(existsSync);
    if (found) return statSync(found).isDirectory() ? xmlFilesIn(found) : [found];
    if (!isOptional) include.report(configMessages.includeMissing(beside), 'location');
    return [];
  }
}
