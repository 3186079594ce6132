// A round trip through the local adapter, with a client that blocks, against keep-alive HTTPS.
import { measureRoundTrip } from '../local-round-trip.mjs';

export const target = 1.5;

export const measure = (options) => measureRoundTrip(options, 0);
