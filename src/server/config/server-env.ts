import { join } from 'node:path';
import type { Properties } from '../../job/context.js';
import { configMessages } from '../../messages/catalogue/config.js';
import type { Findings } from './findings.js';
import { linesOf } from './property-files.js';
import type { ServerFolders } from './server-folders.js';

const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_][\w.]*)\s*=\s*(.*)$/;
const VARIABLE = /\\([$"\\`])|\$\{(\w+)(?::-([^}]*))?\}|\$(\w+)/g;
const SHELL_PART = /'([^']*)'|"((?:\\.|[^"\\])*)"|\s+#.*|(?:\\.|[^'"\s])+/g;
const LOOKS_LIKE_SHELL = /^(["']).*\1$|\s#/;

/** With expansion on, Liberty has the shell read the file. */
function asShellWould(text: string, environment: Properties): string {
  const expand = (part: string) =>
    part.replace(
      VARIABLE,
      (_, escaped, braced, fallback, bare) => escaped ?? (environment[braced ?? bare] || fallback) ?? '',
    );
  return text.replace(SHELL_PART, (part, single, double) => single ?? (/^\s/.test(part) ? '' : expand(double ?? part)));
}

/** The process's environment, with the shared server.env and then the server's own over it. */
export function readEnvironment({ user, config }: ServerFolders, findings: Findings): Properties {
  const environment = { ...process.env } as Record<string, string>;
  for (const file of [join(user, 'shared/server.env'), join(config, 'server.env')]) {
    const lines = linesOf(file, findings).map((line) => line.trim());
    const expands = lines.some((line) => /^#\s*enable_variable_expansion$/i.test(line));
    for (const [index, line] of lines.entries()) {
      if (line === '' || line.startsWith('#')) continue;
      const location = { file, line: index + 1, column: 1 };
      const [, name, value = ''] = ASSIGNMENT.exec(line) ?? [];
      if (name === undefined || (expands && /^[^'#]*(?<!\\)(\$\(|`)/.test(value))) {
        findings.report(
          name ? configMessages.commandInEnvironment(name) : configMessages.badEnvironmentLine(),
          location,
        );
        continue;
      }
      if (!expands && LOOKS_LIKE_SHELL.test(value)) findings.report(configMessages.literalValue(name), location);
      environment[name] = expands ? asShellWould(value, environment) : value;
    }
  }
  return environment;
}
