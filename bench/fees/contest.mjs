// One fee job, run by each contender on the same input, chunk size and PostgreSQL, which also holds the repositories.
import { equal } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ratioOf, rounded } from '../compare.mjs';
import { postgresProgram } from '../postgres.mjs';
import { runCommand, runJob } from '../run-job.mjs';
import { CHARGED_COLUMNS, PAYMENT_COLUMNS, writeCharged, writePayments } from './data.mjs';

const BY_HAND = join(import.meta.dirname, 'by-hand.mjs');

const isFile = (name) => name.endsWith('.csv');
export const jobFile = (name) => join(import.meta.dirname, `app/jobs/${name}.xml`);

export class Contest {
  #expectedSum;

  /** `from` and `to` are each `file` or `table`. The JVM first runs the job, unmeasured, on `warmUpRows`. */
  constructor({ folder, url, spring, from, to, rows, chunk, warmUpRows = 0 }) {
    Object.assign(this, { folder, url, spring, rows, chunk, warmUpRows, job: jobFile(`${from}-to-${to}`) });
    const named = (kind, name) => (kind === 'file' ? `${name}.csv` : name);
    this.measured = [named(from, `payments_${rows}`), named(to, 'charged')];
    this.warmUp = [named(from, 'payments_warm_up'), named(to, 'charged_warm_up')];
    this.expected = `expected_${rows}.csv`;

    if (spring) this.#sql(spring.schema);
    this.#makeInput(this.measured[0], rows);
    if (warmUpRows > 0) this.#makeInput(this.warmUp[0], warmUpRows);
    writeCharged(join(folder, this.expected), rows);
  }

  zbatch = () =>
    this.#checked(async () => {
      const [from, to] = this.measured;
      const { url, chunk } = this;
      const result = await runJob(this.folder, this.job, { from, to, url, chunk }, ['--repository', url]);
      equal(result.step.metrics.WRITE_COUNT, this.rows);
      return result;
    });

  springBatch = () =>
    this.#checked(async () => {
      const jobs = this.warmUpRows > 0 ? [this.warmUp, this.measured] : [this.measured];
      if (this.warmUpRows > 0) this.#empty(this.warmUp[1]);
      const result = await this.spring.run(this.folder, this.url, this.chunk, jobs);
      equal(result.written, this.rows);
      return result;
    });

  byHand = () =>
    this.#checked(async () => {
      const args = [BY_HAND, this.url, `${this.chunk}`, ...this.measured];
      return { seconds: Number((await runCommand(process.execPath, args, { cwd: this.folder })).stdout) };
    });

  /** The finished rows, in one statement and one transaction. */
  copy = () => {
    this.#empty(this.measured[1]);
    return { rate: this.rows / this.#load(this.measured[1], this.expected) };
  };

  #sql(text, ...flags) {
    const args = ['-XqAt', '-v', 'ON_ERROR_STOP=1', ...flags, this.url];
    return execFileSync(postgresProgram('psql'), args, {
      input: text,
      cwd: this.folder,
      encoding: 'utf8',
      stdio: 'pipe',
    });
  }

  /** Gives the seconds that it took. */
  #load(table, file) {
    return (
      /^Time: ([\d.]+)/m.exec(this.#sql(`\\timing on\n\\copy ${table} FROM ${file} (FORMAT csv, HEADER)`))[1] / 1000
    );
  }

  #makeInput(name, rows) {
    writePayments(join(this.folder, isFile(name) ? name : `${name}.csv`), rows);
    if (isFile(name)) return;
    this.#sql(`CREATE TABLE ${name} (${PAYMENT_COLUMNS})`);
    this.#load(name, `${name}.csv`);
    this.#sql(`VACUUM (FREEZE, ANALYZE) ${name}`);
  }

  /** No contender pays for the one before it: there is nothing left to write out, or to vacuum. */
  #empty(name) {
    if (isFile(name)) rmSync(join(this.folder, name), { force: true });
    else
      this.#sql(
        `DROP TABLE IF EXISTS ${name}; CREATE TABLE ${name} (${CHARGED_COLUMNS}) WITH (autovacuum_enabled = off)`,
      );
    this.#sql('CHECKPOINT');
  }

  #sumOf(table) {
    return this.#sql(`SELECT count(*), sum(hash_record_extended(${table}, 0)) FROM ${table}`);
  }

  async #checked(run) {
    const [, output] = this.measured;
    if (!isFile(output) && !this.#expectedSum) {
      this.#sql(`CREATE UNLOGGED TABLE expected (${CHARGED_COLUMNS.replace('PRIMARY KEY', '')})`);
      this.#load('expected', this.expected);
      this.#expectedSum = this.#sumOf('expected');
      this.#sql('DROP TABLE expected');
    }
    this.#empty(output);
    const result = await run();
    if (isFile(output)) execFileSync('cmp', [output, this.expected], { cwd: this.folder });
    else equal(this.#sumOf(output), this.#expectedSum, 'The table does not hold the expected rows.');
    return { ...result, rate: this.rows / result.seconds };
  }
}

export const rateAgainst = (rounds, other) =>
  ratioOf(rounds, (round) => [round.zbatch.rate, round[other].rate], 'rows/s');

/** The rate against Spring Batch's, with the hand-written loop's beside it. */
export function againstSpring(rounds, byHand) {
  const { detail, ...figure } = rateAgainst(rounds, 'springBatch');
  return { ...figure, detail: `${detail}; by hand ${rounded(byHand.rate)}` };
}
