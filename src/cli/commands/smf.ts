import type { Command } from 'commander';
import type { Charge, ChargeKey, ChargeQuery } from '../../zos/smf/chargeback.js';
import { CHARGE_HEADINGS } from '../charge-headings.js';
import { formatOption, keyList, pointInTime } from '../options.js';
import { formatDuration, formatTable, printJson } from '../output.js';

interface ReportOptions extends Partial<ChargeQuery> {
  readonly format: 'text' | 'csv' | 'json';
  readonly json?: boolean;
}

const KEYS = Object.keys(CHARGE_HEADINGS) as ChargeKey[];
const FIGURES = ['executions', 'failed', 'read', 'written', 'cpuMs', 'generalCpuMs', 'elapsedMs'] as const;

function chargeTable(charges: readonly Charge[], by: readonly ChargeKey[]): string {
  const rows = charges.map((charge) => [
    ...by.map((key) => String(charge[key] ?? '')),
    ...FIGURES.map((figure) => (figure.endsWith('Ms') ? formatDuration(charge[figure]) : charge[figure])),
  ]);
  const head = [
    ...by.map((key) => CHARGE_HEADINGS[key]),
    'Runs',
    'Failed',
    'Read',
    'Written',
    'CPU',
    'On CP',
    'Elapsed',
  ];
  return rows.length === 0 ? 'No job records.' : formatTable(head, rows);
}

async function report(files: string[], { by = ['submitter'], from, before, format, json }: ReportOptions) {
  const { chargeback } = await import('../../zos/smf/chargeback.js');
  const charges = await chargeback(files, { by, from, before });
  if (json || format === 'json') return printJson(charges);
  if (format === 'text') return console.log(chargeTable(charges, by));
  const { csvLine } = await import('../../streams/csv/csv-format.js');
  const columns = [...by, ...FIGURES];
  const rows = charges.map((charge) => columns.map((column) => charge[column]));
  process.stdout.write([columns, ...rows].map((row) => csvLine(row)).join(''));
}

export function addSmfCommand(program: Command): void {
  program
    .command('smf')
    .description('read SMF dumps')
    .command('report <files...>')
    .description('add up what jobs have used, for chargeback')
    .option('--by <keys>', `some of ${KEYS.join(', ')} (default: submitter)`, keyList(KEYS))
    .option('--from <time>', 'only executions that ended at or after this', pointInTime)
    .option('--before <time>', 'only executions that ended before this', pointInTime)
    .addOption(formatOption('the form of the report', ['csv', 'json']).default('text'))
    .option('--json', 'the same as --format json')
    .action(report);
}
