export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/**
 * Alternates two contenders, each a function that gives a rate, so that drift in the machine hits both alike.
 * The ratio is the median of the rounds' ratios.
 */
export async function compare({ subject, baseline, rounds, unit }) {
  const pairs = [];
  for (let round = 0; round < rounds; round++) pairs.push({ ours: await subject(), theirs: await baseline() });

  const ratios = pairs.map(({ ours, theirs }) => ours / theirs);
  const rate = (side) => Math.round(median(pairs.map((pair) => pair[side]))).toLocaleString('en-US');
  const spread = `${Math.min(...ratios).toFixed(2)} to ${Math.max(...ratios).toFixed(2)}`;
  return { ratio: median(ratios), detail: `${rate('ours')} against ${rate('theirs')} ${unit}; ratios ${spread}` };
}
