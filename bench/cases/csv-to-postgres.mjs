import { alternate, ratioOf } from '../compare.mjs';
import { againstSpring, Contest, rateAgainst } from '../fees/contest.mjs';
import { springBatch } from '../peers/spring.mjs';
import { withPostgres } from '../postgres.mjs';

const peer = 'Spring Batch';

export const figures = {
  'csv-to-postgres': { target: 3, peer, compares: 'CSV, transform, PostgreSQL: 5 million rows' },
  'peak-memory': { target: 0.6, atMost: true, peer, compares: 'Peak memory of all processes in `csv-to-postgres`' },
  'bare-copy': { target: 0.55, compares: '`csv-to-postgres`, against one bare `COPY` of the finished rows' },
  'ten-times': { target: 11, atMost: true, compares: "That step's time, against a tenth of the rows" },
  'flat-memory': { target: 1.1, atMost: true, compares: 'Its peak memory, against a tenth of the rows' },
};

export function measure({ quick, folder, uses }) {
  const spring = springBatch();
  uses(spring.versions);
  const rows = quick ? 2_000_000 : 5_000_000;
  return withPostgres(async (url) => {
    const setup = { folder, url, from: 'file', to: 'table', chunk: 1000 };
    const { zbatch, springBatch, copy, byHand } = new Contest({ ...setup, rows, spring, warmUpRows: 200_000 });
    const tenth = new Contest({ ...setup, rows: rows / 10 }).zbatch;
    const rounds = await alternate({ zbatch, springBatch, copy, tenth }, quick ? 1 : 3);
    const against = (other, figure, unit) =>
      ratioOf(rounds, (round) => [round.zbatch[figure], round[other][figure]], unit);
    return {
      'csv-to-postgres': againstSpring(rounds, await byHand()),
      'peak-memory': against('springBatch', 'peakMebibytes', 'MiB'),
      'bare-copy': rateAgainst(rounds, 'copy'),
      'ten-times': against('tenth', 'seconds', 's'),
      'flat-memory': against('tenth', 'peakMebibytes', 'MiB'),
    };
  });
}
