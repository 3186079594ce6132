interface KeyedMember<Source> {
  readonly name: string;
  /** The index or key of its value in the source. */
  readonly from: number | string;
  readonly convert?: ((value: never, source: Source) => unknown) | undefined;
}

/** Members are read in their order. */
interface ReadMember<Source> {
  readonly name: string;
  readonly read: (source: Source) => unknown;
}

export type Member<Source> = KeyedMember<Source> | ReadMember<Source>;

/** An object literal builds rows several times faster than a loop over names. The names go in as string literals. */
export function compileObject<Source>(members: readonly Member<Source>[]): (source: Source) => Record<string, unknown> {
  const entries = members.map((member, index) => {
    const { name } = member;
    const key = name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
    if ('read' in member) return `${key}: converters[${index}](source)`;
    const { from, convert } = member;
    const value = `source[${JSON.stringify(from)}]`;
    return `${key}: ${convert ? `converters[${index}](${value}, source)` : value}`;
  });
  const build = new Function('converters', `return (source) => ({ ${entries.join(', ')} });`);
  return build(members.map((member) => ('read' in member ? member.read : member.convert)));
}
