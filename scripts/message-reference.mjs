// Writes docs/messages.md from the catalogue. With --check it only says whether the page is current.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './run.mjs';

const CATALOGUE = join(root, 'src/messages/catalogue');
const PAGE = join(root, 'docs/messages.md');

const SUBJECTS = {
  CWW: "Liberty's ids",
  ZBT1: 'Copybooks and records',
  ZBT2: 'Job files',
  ZBT3: 'Steps, chunks and parallel jobs',
  ZBT4: 'Databases and batchlets',
  ZBT5: 'Files',
  ZBT6: 'The repository, operations and scheduling',
  ZBT7: 'The server',
  ZBT8: 'Commands and clients',
  ZBT9: 'Messaging and z/OS',
};

const descendants = (node) => [node, ...node.getChildren().flatMap(descendants)];

/** A text with its values by name. Of two wordings it gives the longer. */
function wordingOf(node, constants, values) {
  const inner = (part) => wordingOf(part, constants, values);
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isParenthesizedExpression(node)) return inner(node.expression);
  if (ts.isBlock(node)) return inner(node.statements.findLast(ts.isReturnStatement).expression);
  if (ts.isTemplateExpression(node))
    return node.head.text + node.templateSpans.map((span) => inner(span.expression) + span.literal.text).join('');
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.PlusToken) {
    const isText = descendants(node).some((part) => ts.isStringLiteralLike(part) || ts.isTemplateExpression(part));
    if (isText) return inner(node.left) + inner(node.right);
  }
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].map(inner).reduce((a, b) => (b.length > a.length ? b : a));
  if (ts.isArrowFunction(node)) return textOf(node, constants);

  const named = constants.get((ts.isCallExpression(node) ? node.expression : node).getText());
  const wording = named && !values.has(node.getText()) && textOf(named, constants);
  if (wording && /[a-z]/.test(wording.replace(/\{\w+\}/g, ''))) return wording;
  const names = descendants(node).flatMap((part) => (ts.isIdentifier(part) ? part.text : []));
  return `{${names.find((name) => values.has(name)) ?? names[0] ?? 'value'}}`;
}

function textOf(node, constants) {
  if (!ts.isArrowFunction(node)) return wordingOf(node, constants, new Set());
  const values = node.parameters.flatMap(({ name }) => descendants(name).filter(ts.isIdentifier));
  return wordingOf(node.body, constants, new Set(values.map(({ text }) => text)));
}

const lines = readdirSync(CATALOGUE).flatMap((file) => {
  const source = ts.createSourceFile(file, readFileSync(join(CATALOGUE, file), 'utf8'), ts.ScriptTarget.Latest, true);
  const declared = source.statements
    .filter(ts.isVariableStatement)
    .flatMap((each) => each.declarationList.declarations);
  const constants = new Map(declared.map(({ name, initializer }) => [name.getText(), initializer]));
  return descendants(source)
    .filter((node) => ts.isCallExpression(node) && /^(ZBT|CWWK[A-Z])\d{4}[IWE]$/.test(node.arguments[0]?.text))
    .map(({ arguments: [id, ...rest] }) => `${id.text}  ${textOf(rest.at(-1), constants).replace(/\s+/g, ' ').trim()}`);
});
lines.sort();

const sections = Object.entries(SUBJECTS).map(
  ([start, subject]) =>
    `## ${subject}\n\n\`\`\`text\n${lines.filter((line) => line.startsWith(start)).join('\n')}\n\`\`\`\n`,
);
const page = `# Messages

Every message id, with its text. The last letter is \`I\` for information, \`W\` for a warning and \`E\` for an error. An id keeps its meaning in later versions, but its wording can change. Braces stand for values. \`npm run generate\` writes this page from the catalogue.

${sections.join('\n')}`;

if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) {
  console.error('docs/messages.md is out of date. Run "npm run generate".');
  process.exit(1);
}
