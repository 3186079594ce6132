export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Three digits, which is more than a run repeats. */
export const rounded = (value) => Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 6 });

/**
 * Runs each contender once a round, so that drift in the machine hits all alike, and with another one first each time.
 * Gives, for each round, what each returned.
 */
export async function alternate(contenders, rounds) {
  const names = Object.keys(contenders);
  const results = [];
  for (let round = 0; round < rounds; round++) {
    const result = {};
    for (const turn of names.keys()) {
      const name = names[(round + turn) % names.length];
      result[name] = await contenders[name]();
    }
    results.push(result);
  }
  return results;
}

/** The median and the range of the rounds' ratios. `pair` picks our value and theirs out of a round. */
export function ratioOf(rounds, pair, unit) {
  const pairs = rounds.map(pair);
  const ratios = pairs.map(([ours, theirs]) => ours / theirs);
  const [ours, theirs] = [0, 1].map((side) => median(pairs.map((each) => each[side])));
  return {
    ratio: median(ratios),
    range: [Math.min(...ratios), Math.max(...ratios)],
    detail: `${rounded(ours)} against ${rounded(theirs)} ${unit}`,
  };
}

/** Compares two contenders, each a function that gives a rate. The subject runs first. */
export async function compare({ subject, baseline, rounds, unit }) {
  return ratioOf(await alternate({ subject, baseline }, rounds), (round) => [round.subject, round.baseline], unit);
}
