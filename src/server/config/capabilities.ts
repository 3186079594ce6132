import { isSelectableName } from '../../messaging/selector/index.js';
import type { Capabilities } from '../../repository/dispatch/executors.js';
import type { ConfigElement } from './config-element.js';

/** Every server has these. */
const BUILT_IN = ['host', 'server'];

/** A selector never converts a value, so text that spells a number or a truth value is taken for one. */
function typedValue(element: ConfigElement): Capabilities[string] {
  const text = element.text('value') ?? 'true';
  if (element.choice('type', ['string']) === 'string') return text;
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return /^-?(0|[1-9]\d{0,14})(\.\d+)?$/.test(text) ? Number(text) : text;
}

export function readCapabilities(own: ConfigElement): Capabilities {
  const entries = own.children('capability').flatMap((element) => {
    if (element.required('name') === undefined) return [];
    const name = element.parsed('name', 'a name that a selector can use, other than host and server', (text) =>
      isSelectableName(text) && !BUILT_IN.includes(text) ? text : undefined,
    );
    return name === undefined ? [] : [[name, typedValue(element)] as const];
  });
  return Object.fromEntries(entries);
}
