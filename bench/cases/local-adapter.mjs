// A round trip through the local adapter, with a client that blocks, against keep-alive HTTPS.
import { measureRoundTrip } from '../local-round-trip.mjs';

export const target = 1.5;
export const compares =
  "A C client's round trip through the [local adapter](local-adapter.md), against Node's client over keep-alive HTTPS";

export const measure = (options) => measureRoundTrip(options, 0);
