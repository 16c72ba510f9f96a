// Each entry of the package, as ESM and as CommonJS, has its own copy of the core. This leads them all to one client.
import { useSlot } from '@errata/sdk-core';

/** Its number changes if a client of one release can no longer serve the entries of another. */
const SLOT = Symbol.for('errata.node.1');

useSlot(((globalThis as { [SLOT]?: object })[SLOT] ??= {}));
