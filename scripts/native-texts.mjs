// The C clients' messages, help and code page come from the TypeScript that owns them. Run this after changing those.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batchManagerMessages, remoteMessages } from '../dist/messages/catalogue/clients.js';
import { nativeMessages } from '../dist/messages/catalogue/local-adapter.js';
import { formatMessage } from '../dist/messages/message.js';
import { codePage } from '../dist/records/code-pages.js';
import { actionsOf, helpFor } from '../dist/server/batch-manager/options.js';
import { root } from './run.mjs';

const PROGRAM = 'batchManagerZos';
const BANNER = '/* Written by `npm run generate`. Do not edit. */';

const { missingArgument, unknownAction, badValue } = batchManagerMessages;
const templates = {
  ...nativeMessages,
  cannotRead: remoteMessages.cannotRead,
  missingArgument,
  unknownAction,
  badTarget: (name) => badValue(`--batchManager=${name}`, '[GROUP+NAME2+NAME3]'),
};

const macro = ([name, template]) =>
  `#define TEXT_${name.replace(/[A-Z]/g, '_$&').toUpperCase()} ${JSON.stringify(formatMessage(template('%s', '%s', '%s')))}`;
const literal = (text) =>
  text
    .split(/(?<=\n)/)
    .map((line) => `\n    ${JSON.stringify(line)}`)
    .join('');
const rows = Array.from({ length: 16 }, (_, row) =>
  codePage(1047)
    .toLatin1.subarray(16 * row, 16 * row + 16)
    .join(', '),
);

export const generated = {
  'native/client/texts.h': [BANNER, ...Object.entries(templates).map(macro), ''].join('\n'),
  'native/client/batch-manager/help.h': [
    BANNER,
    `static const char OVERVIEW[] =${literal(helpFor(PROGRAM, undefined))};`,
    'static const struct {\n  const char *name, *help;\n} ACTIONS[] = {',
    ...actionsOf(PROGRAM).map((action) => `  {"${action}",${literal(helpFor(PROGRAM, action))}},`),
    '};\n',
  ].join('\n'),
  'native/client/batch-manager/ibm-1047.h': `${BANNER}\nstatic const unsigned char IBM_1047[256] = {\n    ${rows.join(',\n    ')}};\n`,
};

if (process.argv[1] === import.meta.filename) {
  for (const [file, text] of Object.entries(generated)) writeFileSync(join(root, file), text);
}
