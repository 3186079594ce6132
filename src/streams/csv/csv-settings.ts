import type { Settings } from '../../job/settings.js';

const NAMED: Readonly<Record<string, string>> = { tab: '\t', '\\t': '\t', space: ' ' };

export function declaredDelimiter(settings: Settings): string | undefined {
  const text = settings.optional('delimiter');
  if (text === undefined) return undefined;
  const delimiter = Object.hasOwn(NAMED, text.toLowerCase()) ? NAMED[text.toLowerCase()] : text;
  if (delimiter?.length === 1 && !'\r\n'.includes(delimiter) && delimiter !== declaredQuote(settings)) return delimiter;
  throw settings.invalid('delimiter', 'one character other than the quote, or "tab" or "space"');
}

export function declaredQuote(settings: Settings): string | undefined {
  const quote = settings.optional('quote') ?? '"';
  if (quote.toLowerCase() === 'none') return undefined;
  if (/^[^\s,;|]$/.test(quote)) return quote;
  throw settings.invalid('quote', 'one character, or "none"');
}
