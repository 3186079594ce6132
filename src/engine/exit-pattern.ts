/** Whether `pattern` covers the whole exit status. `*` is any run of characters and `?` exactly one. */
export function matchesExitStatus(pattern: string, exitStatus: string): boolean {
  const [wanted, given] = [[...pattern], [...exitStatus]];
  // Only the latest star is ever backed up to, so no pattern takes exponential time as a RegExp could.
  let star: { wantedAt: number; givenAt: number } | undefined;
  let wantedAt = 0;
  let givenAt = 0;
  while (givenAt < given.length) {
    if (wanted[wantedAt] === '*') {
      star = { wantedAt: ++wantedAt, givenAt };
    } else if (wanted[wantedAt] === '?' || wanted[wantedAt] === given[givenAt]) {
      wantedAt++;
      givenAt++;
    } else if (star) {
      wantedAt = star.wantedAt;
      givenAt = ++star.givenAt;
    } else {
      return false;
    }
  }
  return wanted.slice(wantedAt).every((character) => character === '*');
}
