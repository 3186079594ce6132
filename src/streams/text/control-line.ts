import type { Segment } from '../../job/context.js';
import type { Settings } from '../../job/settings.js';
import { fileMessages } from '../../messages/catalogue/files.js';
import { FileError } from '../../messages/errors.js';
import { Decimal } from '../../records/decimal.js';
import { type Claim, figureOf, parseTotal, type Total, type Totals } from '../files/control-totals.js';
import type { ControlKind } from '../files/formats.js';

const PLACEHOLDER = /(\{(?:\*|count\b[^{}]*|sum\b[^{}]*)\})/;
const FIGURE = /^\{(.*?)(?::(\d{1,2})?(?:([v.])(\d{1,2}))?)?\}$/;
const MAX_CONTROL_LINE = 4096;
const ANYTHING = Symbol('anything');

interface Figure {
  readonly total: Total;
  /** Padded with zeros to this many characters. */
  readonly width: number | undefined;
  readonly decimals: number | undefined;
  /** The decimal point is not written. */
  readonly implied: boolean;
}

type Piece = string | Figure | typeof ANYTHING;

/** A header or trailer line such as `TRL,{count},{sum(amount)}`: a template for writers and a pattern for readers. */
export class ControlLine {
  readonly #kind: ControlKind;
  readonly #text: string;
  readonly #pieces: readonly Piece[];

  /** Braces that come from a job parameter are only text, unless the parameter is the whole line. */
  static from(settings: Settings, segments: readonly Segment[] = [], kind: ControlKind): ControlLine | undefined {
    const name = `${kind}Record`;
    const text = settings.optional(name);
    if (text === undefined) return undefined;
    const parse = (template: string) =>
      template.split(PLACEHOLDER).map((piece, index): Piece => {
        if (index % 2 === 0) return piece;
        if (piece === '{*}') return ANYTHING;
        const [, totalText = '', width, point, decimals] = FIGURE.exec(piece) ?? [];
        const total = parseTotal(totalText);
        if (!total) throw settings.invalid(name, 'text with totals such as {count}, {count:9} or {sum(amount):15v2}');
        return { total, width: optionalNumber(width), decimals: optionalNumber(decimals), implied: point === 'v' };
      });
    const whole = segments.length === 0 || segments.some((segment) => segment.text === text);
    const pieces = whole
      ? parse(text)
      : segments.flatMap((segment) => (segment.origin === 'definition' ? parse(segment.text) : [segment.text]));
    return new ControlLine(kind, text, pieces);
  }

  private constructor(kind: ControlKind, text: string, pieces: readonly Piece[]) {
    this.#kind = kind;
    this.#text = text;
    this.#pieces = pieces;
  }

  get totals(): Total[] {
    return this.#figures.map(({ total }) => total);
  }

  get hasWildcard(): boolean {
    return this.#pieces.includes(ANYTHING);
  }

  get #figures(): Figure[] {
    return this.#pieces.filter((piece) => typeof piece === 'object');
  }

  render(path: string, totals: Totals): string {
    const textOf = (piece: Piece) =>
      typeof piece === 'object' ? renderFigure(path, piece, totals) : piece === ANYTHING ? '' : piece;
    return this.#pieces.map(textOf).join('');
  }

  /** Spaces and empty cells at the end of the line do not count. */
  claimsOf(line: string, place: string): Claim[] {
    const pattern = new RegExp(`^${this.#pieces.map(patternOf).join('')}[\\s,;]*$`, 's');
    const match = line.trimEnd().length <= MAX_CONTROL_LINE ? pattern.exec(line.slice(0, MAX_CONTROL_LINE)) : null;
    const figures = match?.slice(1).map((text) => text.trim().replace(',', '.'));
    if (!figures?.every((text) => /^[-+]?\d+(\.\d+)?$/.test(text))) {
      throw new FileError(fileMessages.controlDiffers(place, this.#kind, line, this.#text));
    }
    return this.#figures.map(({ total, implied, decimals = 0 }, index) => {
      const value = Decimal.from(figures[index] as string);
      return { total, value: implied && value.scale === 0 ? Decimal.fromUnits(value.units, decimals) : value };
    });
  }
}

function optionalNumber(digits: string | undefined): number | undefined {
  return digits === undefined ? undefined : Number(digits);
}

function patternOf(piece: Piece): string {
  if (piece === ANYTHING) return '.*?';
  if (typeof piece === 'string') return piece.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  if (piece.width !== undefined) return `(.{${piece.width}})`;
  return 'field' in piece.total ? ' *([-+]?\\d+(?:[.,]\\d+)??)' : ' *(\\d+)';
}

function renderFigure(path: string, { total, width, decimals, implied }: Figure, totals: Totals): string {
  const exact = figureOf(total, totals);
  const value = exact.truncate(decimals ?? exact.scale);
  const sign = value.isNegative() ? '-' : '';
  const digits = implied ? `${value.abs().units}` : value.abs().toString();
  const text = sign + digits.padStart((width ?? 0) - sign.length, '0');
  if (value.equals(exact) && text.length <= (width ?? text.length)) return text;
  throw new FileError(fileMessages.totalDoesNotFit(path, exact.toString()));
}
