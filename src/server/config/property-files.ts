// The files beside server.xml that set variables: server.env, bootstrap.properties, jvm.options and variables/.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import type { Properties } from '../../job/context.js';
import { configMessages } from '../../messages/catalogue/config.js';
import type { Findings } from './findings.js';
import { propertyPairs, textLines } from './java-properties.js';
import type { ServerFolders } from './server-folders.js';

function linesOf(file: string, findings: Findings): string[] {
  const bytes = existsSync(file) ? findings.readFile(file) : undefined;
  return bytes ? textLines(bytes) : [];
}

function propertiesIn(file: string, findings: Findings): Properties {
  return Object.fromEntries(propertyPairs(linesOf(file, findings)));
}

/** The process's environment, with the shared server.env and then the server's own over it. */
export function readEnvironment({ user, config }: ServerFolders, findings: Findings): Properties {
  const environment = { ...process.env } as Record<string, string>;
  for (const file of [join(user, 'shared/server.env'), join(config, 'server.env')]) {
    const lines = linesOf(file, findings).map((line) => line.trim());
    const expands = lines.some((line) => /^#\s*enable_variable_expansion$/.test(line));
    for (const [index, line] of lines.entries()) {
      if (line === '' || line.startsWith('#')) continue;
      const [, name, value = ''] = /^(?:export\s+)?([A-Za-z_][\w.]*)\s*=\s*(.*)$/.exec(line) ?? [];
      if (name === undefined)
        findings.report(configMessages.badEnvironmentLine(), { file, line: index + 1, column: 1 });
      else if (!expands) environment[name] = value;
      else environment[name] = value.replace(/\$\{(\w+)\}|\$(\w+)/g, (_, a, b) => environment[a ?? b] ?? '');
    }
  }
  return environment;
}

/** bootstrap.properties over the files that it includes, and the -D lines of jvm.options over those. */
export function readSystemProperties({ user, config }: ServerFolders, findings: Findings): Properties {
  let properties: Properties = {};
  const seen = new Set<string>();
  for (let file = join(config, 'bootstrap.properties'); !seen.has(file); ) {
    seen.add(file);
    const { 'bootstrap.include': included, ...own } = propertiesIn(file, findings);
    properties = { ...own, ...properties };
    if (!included) break;
    file = resolve(dirname(file), included);
    if (!existsSync(file)) findings.report(configMessages.includeMissing(file));
  }
  const folders = [
    join(user, 'shared'),
    join(config, 'configDropins/defaults'),
    config,
    join(config, 'configDropins/overrides'),
  ];
  const definitions = folders
    .flatMap((folder) => linesOf(join(folder, 'jvm.options'), findings))
    .flatMap((line) => [...line.trim().matchAll(/^-D([^=]+)=?(.*)$/g)].map(([, name, value]) => [name, value]));
  return { ...properties, ...Object.fromEntries(definitions) };
}

/** A file is one variable, named by its path. A .properties file holds several. */
export function readVariableFiles({ config }: ServerFolders, environment: Properties, findings: Findings): Properties {
  const folders = (environment.VARIABLE_SOURCE_DIRS || 'variables').split(delimiter);
  const entries = folders
    .map((folder) => resolve(config, folder))
    .filter((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' })
        .sort()
        .filter((name) => !name.startsWith('.') && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
        .flatMap((name) =>
          name.endsWith('.properties')
            ? Object.entries(propertiesIn(join(folder, name), findings))
            : [[name, linesOf(join(folder, name), findings).join('\n').trimEnd()]],
        ),
    );
  return Object.fromEntries(entries);
}
