import { subscriberSuite } from './subscriber-suite.js';

subscriberSuite(() => ({ xml: '<batchJmsEvents/>' }));
