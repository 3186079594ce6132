import { basename } from 'node:path';
import { typeName, typescriptTypes } from '../describe/typescript-types.js';
import { parameterPlan } from './parameter-layout.js';
import type { ProgramInterface } from './read-program.js';

export const STUB_MARK = '// Written by "zbatch cobol stub"';

function quoted(text: string): string {
  const json = JSON.stringify(text);
  return text.includes("'") ? json : `'${json.slice(1, -1).replaceAll('\\"', '"')}'`;
}

/** A TypeScript module that calls the program. It holds the layouts, so it needs no source at run time. */
export function writeStub(face: ProgramInterface, source: string): string {
  const { program, linkage, ...flags } = face;
  const plan = parameterPlan(face);
  const type = typeName(plan.root.name as string);
  return [
    `${STUB_MARK} from ${basename(source).replace(/\s/g, ' ')}. Write it again when that changes.`,
    "import { cobolStub } from 'zbatch';",
    typescriptTypes(plan, source, false)
      .replace(/^export/, '\nexport')
      .replace(/^( *)'([A-Za-z_]\w*)'/gm, '$1$2'),
    `export const load${type.replace(/^Copybook|Parameters$/g, '')} = cobolStub<${type}>({`,
    `  program: ${quoted(program)},`,
    ...Object.entries(flags).flatMap(([name, isSet]) => (isSet ? `  ${name}: true,` : [])),
    '  linkage: [',
    ...linkage.map((entry) => `    ${quoted(entry)},`),
    '  ],',
    '});\n',
  ].join('\n');
}
