// Statements are written once, with Kysely, and this spells them for each database:
//
//   limit, offset               FETCH FIRST and OFFSET … ROWS
//   returning                   on Db2, SELECT … FROM FINAL TABLE
//   onConflict … doNothing      on Db2, the duplicate's error is ignored. There is no portable doUpdateSet
//   values with many rows       on Db2, one statement for each
//   forUpdate, skipLocked       on Db2, KEEP UPDATE LOCKS and SKIP LOCKED DATA; SQLite has one writer, and needs neither
//   an empty list, or([])       a condition that is plainly true or false
//
// Names in upper case go unquoted. Any other is quoted, and so keeps its case as an alias.
import {
  type BinaryOperationNode,
  DefaultQueryCompiler,
  type DeleteQueryNode,
  FetchNode,
  type FunctionNode,
  type IdentifierNode,
  type InsertQueryNode,
  type OffsetNode,
  type OperationNode,
  OperatorNode,
  PrimitiveValueListNode,
  type ReturningNode,
  type SelectModifierNode,
  type SelectQueryNode,
  type TableNode,
  type UpdateQueryNode,
  ValueListNode,
  ValueNode,
} from 'kysely';
import type { Dialect } from '../../job/data-source.js';
import { TABLES } from '../migrations/migrations.js';
import { type Naming, qualified } from '../repository-url.js';
import { CLOCK_FUNCTIONS } from './clock.js';
import { fitInsert, fitUpdate, withoutNul } from './fit-values.js';
import { TRAITS, type Traits } from './traits.js';

const isEmptyList = (node: OperationNode) =>
  (PrimitiveValueListNode.is(node) || ValueListNode.is(node)) && node.values.length === 0;

const literal = (node: OperationNode) => (ValueNode.is(node) ? ValueNode.createImmediate(Number(node.value)) : node);

export class PortableCompiler extends DefaultQueryCompiler {
  readonly #dialect: Dialect;
  readonly #traits: Traits;
  readonly #naming: Naming;

  constructor(dialect: Dialect, naming: Naming) {
    super();
    this.#dialect = dialect;
    this.#traits = TRAITS[dialect];
    this.#naming = naming;
  }

  protected override getCurrentParameterPlaceholder(): string {
    return '?';
  }

  protected override addParameter(value: unknown): void {
    super.addParameter(typeof value === 'string' && !this.#traits.storesAnyText ? withoutNul(value) : value);
  }

  protected override appendValue(value: unknown): void {
    if (value === null && !this.#traits.bindsNull) this.append('null');
    else super.appendValue(value);
  }

  protected override appendImmediateValue(value: unknown): void {
    if (typeof value === 'boolean') this.append(value ? '1 = 1' : '1 = 0');
    else super.appendImmediateValue(value);
  }

  protected override visitIdentifier(node: IdentifierNode): void {
    if (/^[A-Z][A-Z0-9_]*$/.test(node.name)) this.append(node.name);
    else super.visitIdentifier(node);
  }

  protected override visitTable(node: TableNode): void {
    const { name } = node.table.identifier;
    if (TABLES.has(name)) this.append(qualified(name, this.#naming));
    else super.visitTable(node);
  }

  protected override visitFunction(node: FunctionNode): void {
    const text = CLOCK_FUNCTIONS[node.func]?.[this.#dialect];
    if (text) this.append(text);
    else super.visitFunction(node);
  }

  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const { operator, rightOperand } = node;
    if (OperatorNode.is(operator) && isEmptyList(rightOperand)) this.appendImmediateValue(operator.operator !== 'in');
    else super.visitBinaryOperation(node);
  }

  protected override visitDefaultInsertValue(): void {
    this.append('null');
  }

  protected override visitSelectQuery(node: SelectQueryNode): void {
    const query = this.#traits.isEmbedded ? { ...node, endModifiers: undefined } : node;
    if (!this.#traits.hasFetchFirst) {
      super.visitSelectQuery(query);
      return;
    }
    const fetch = node.limit && { ...FetchNode.create(1, 'only'), rowCount: literal(node.limit.limit) as ValueNode };
    super.visitSelectQuery({ ...query, limit: undefined, fetch });
  }

  protected override visitOffset(node: OffsetNode): void {
    super.visitOffset({ ...node, offset: literal(node.offset) });
    if (this.#traits.hasFetchFirst) this.append(' rows');
  }

  protected override visitFetch({ rowCount }: FetchNode): void {
    this.append('fetch first ');
    this.visitNode(rowCount);
    this.append(' rows only');
  }

  protected override visitSelectModifier(node: SelectModifierNode): void {
    const text = this.#traits.lockClauses[node.modifier ?? ''];
    if (text) this.append(text);
    else super.visitSelectModifier(node);
  }

  protected override visitInsertQuery(node: InsertQueryNode): void {
    const fitted = this.#traits.storesAnyText ? node : fitInsert(node);
    const onConflict = !this.#traits.hasOnConflict && node.onConflict?.doNothing ? undefined : node.onConflict;
    this.#change('final', node.returning, (returning) => super.visitInsertQuery({ ...fitted, onConflict, returning }));
  }

  protected override visitUpdateQuery(node: UpdateQueryNode): void {
    const fitted = this.#traits.storesAnyText ? node : fitUpdate(node);
    this.#change('final', node.returning, (returning) => super.visitUpdateQuery({ ...fitted, returning }));
  }

  protected override visitDeleteQuery(node: DeleteQueryNode): void {
    this.#change('old', node.returning, (returning) => super.visitDeleteQuery({ ...node, returning }));
  }

  #change(table: 'final' | 'old', returning: ReturningNode | undefined, visit: (returning?: ReturningNode) => void) {
    if (!returning || this.#traits.hasReturning) return visit(returning);
    this.append('select ');
    this.compileList(returning.selections);
    this.append(` from ${table} table (`);
    visit();
    this.append(')');
  }
}
