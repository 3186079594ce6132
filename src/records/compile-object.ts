export interface Member<Source> {
  readonly name: string;
  /** The index or key of its value in the source. */
  readonly from: number | string;
  readonly convert?: ((value: never, source: Source) => unknown) | undefined;
}

/** An object literal builds rows several times faster than a loop over names. The names go in as string literals. */
export function compileObject<Source>(members: readonly Member<Source>[]): (source: Source) => Record<string, unknown> {
  const entries = members.map(({ name, from, convert }, index) => {
    const key = name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
    const value = `source[${JSON.stringify(from)}]`;
    return `${key}: ${convert ? `converters[${index}](${value}, source)` : value}`;
  });
  const build = new Function('converters', `return (source) => ({ ${entries.join(', ')} });`);
  return build(members.map(({ convert }) => convert));
}
