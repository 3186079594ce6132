import { formatMessage } from '../../messages/message.js';
import { printable, printJson } from '../output.js';
import { type Finding, perform } from './check.js';
import { checksOfHome, checksOfServer, type DoctorOptions } from './checks.js';

const STATUS_WIDTH = 9;

function linesOf({ id, status, detail, fix }: Finding, idWidth: number): string {
  const [first, ...more] = [...detail.split('\n'), ...(fix ? [formatMessage(fix)] : [])];
  const indent = ' '.repeat(STATUS_WIDTH + idWidth);
  return printable([status.padEnd(STATUS_WIDTH) + id.padEnd(idWidth) + first, ...more].join(`\n${indent}`));
}

function summaryOf(findings: readonly Finding[]): string {
  const idsOf = (status: Finding['status']) => findings.flatMap((each) => (each.status === status ? each.id : []));
  const [failed, missing] = [idsOf('failed'), idsOf('missing')];
  if (failed.length > 0) return `To fix: ${failed.join(', ')}.`;
  return `Nothing has failed.${missing.length > 0 ? ' What is missing matters only if you use it.' : ''}`;
}

/** Prints each finding, and gives whether none is a failure. */
export async function runDoctor(server: string | undefined, options: DoctorOptions): Promise<boolean> {
  const checks = server === undefined ? checksOfHome(options) : checksOfServer(server);
  const idWidth = Math.max(...checks.map(({ id }) => id.length)) + 2;
  const findings: Finding[] = [];
  for (const check of checks) {
    const finding = await perform(check, findings);
    findings.push(finding);
    if (!options.json) console.log(linesOf(finding, idWidth));
  }
  const ok = findings.every(({ status }) => status !== 'failed');
  if (options.json) printJson({ ok, checks: findings });
  else console.log(`\n${printable(summaryOf(findings))}`);
  return ok;
}
