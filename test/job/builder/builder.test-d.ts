import { expectTypeOf } from 'vitest';
import {
  type ChunkStepBuilder,
  csvReader,
  csvWriter,
  decision,
  fileRangeMapper,
  flow,
  job,
  parameter,
  split,
  sqlReader,
  sqlWriter,
  step,
} from '../../../src/index.js';
import { defineApplication, type JobDefinition } from '../../../src/job/application.js';
import type { ItemProcessor, ItemReader, ItemWriter } from '../../../src/job/artifacts.js';
import type { ArtifactContext } from '../../../src/job/context.js';

interface Row {
  id: string;
}
interface Account extends Row {
  balance: number;
}

declare function reader<Item>(context: ArtifactContext): ItemReader<Item>;
declare function writer<Item>(context: ArtifactContext): Promise<ItemWriter<Item>>;
declare function positioned(): ItemReader<Row, { offset: number }>;
declare function toAccount(): ItemProcessor<Row, Account>;
declare function addBonus(): ItemProcessor<Account, Account>;

const rows = step('load').read(reader<Row>, { path: parameter('input'), header: true });

// Item types pass from reader through processor to writer.
const load = rows.process(toAccount).write(writer<Account>);
expectTypeOf(load).toEqualTypeOf<ChunkStepBuilder<Row, Account>>();
expectTypeOf(rows.write(writer)).toEqualTypeOf<ChunkStepBuilder<Row, Row>>();
expectTypeOf(step('s').read(positioned).write('ref')).toEqualTypeOf<ChunkStepBuilder<Row, Row>>();
expectTypeOf(step('s').read<Row>('ref').process<Account>('ref').write('ref')).toEqualTypeOf<typeof load>();

// Inline functions need no annotations, and null and promises are not part of the item type.
step('inline')
  .read(() => ({ readItem: async () => (Math.random() < 0.5 ? 1 : null) }))
  .process(({ properties }) => ({ processItem: (item) => (item > 0 ? item.toFixed() + properties.unit : null) }))
  .write(() => ({ writeItems: (items) => expectTypeOf(items).toEqualTypeOf<string[]>() }))
  .listener(() => ({ afterProcess: (item) => expectTypeOf(item).toEqualTypeOf<number>() }));
rows
  .map(async (row) => (row.id ? row.id.length : null))
  .write(() => ({ writeItems: (items) => expectTypeOf(items).toEqualTypeOf<number[]>() }));

// The built-ins are generic factories.
const copy = step('copy')
  .read(csvReader<Row>, { path: 'in.csv' })
  .write(sqlWriter)
  .mapper(fileRangeMapper);
expectTypeOf(copy).toEqualTypeOf<ChunkStepBuilder<Row, Row>>();
const queried = step('export').read(sqlReader<Row>);
// @ts-expect-error The writer needs a field that the query does not give.
queried.write(csvWriter<Account>);

// A writer may need less than it gets.
rows.process(toAccount).write(writer<Row>);

// @ts-expect-error The processor needs a field that the reader does not give.
rows.process(addBonus);
// @ts-expect-error The writer needs a field that the reader does not give.
rows.write(writer<Account>);
// @ts-expect-error The writer takes the processor's items, not the reader's.
rows.map((row) => row.id).write(writer<Row>);
// @ts-expect-error An inline method is checked as strictly as a function.
rows.write(() => ({ writeItems(_items: Account[]) {} }));
// @ts-expect-error The row has no such field.
rows.map((row) => row.balance);
// @ts-expect-error A writer is not a reader.
step('s').read(writer<Row>);
// @ts-expect-error A chunk has one processor.
rows.process(toAccount).process(addBonus);
// @ts-expect-error A listener sees the step's own item types.
load.listener(() => ({ afterWrite(_items: number[]) {} }));

load.itemCount(parameter('size', 100)).retry(RangeError, { mode: 'chunk' }).next('report').skip([TypeError, 'name']);
// @ts-expect-error A count is a number or an expression.
load.itemCount('ten');
// @ts-expect-error There is no such mode.
load.retry(RangeError, { mode: 'record' });
// @ts-expect-error A batchlet step has no chunks.
step('s').batchlet('ref').itemCount(1);
// @ts-expect-error The step has no writer yet.
job('j').steps(rows);
// @ts-expect-error A split holds only flows.
split('s', load);

const nightly = job('nightly').steps(
  split('both', flow('left', load)),
  decision('check', () => ({ decide: () => 'GO' })),
);
expectTypeOf(nightly).toExtend<JobDefinition>();
defineApplication({ jobs: [nightly] });
