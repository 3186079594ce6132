// The same round trip with a client that spins briefly before it blocks. It needs two idle cores.
import { measureRoundTrip } from '../local-round-trip.mjs';

const ZBT_SPIN = 256;

export const target = 5;
export const compares = 'The same, where the client spins briefly before it blocks';

export const measure = (options) => measureRoundTrip(options, ZBT_SPIN);
