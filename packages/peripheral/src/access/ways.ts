import { consoleWay } from './console/way.ts';
import { espressifWay } from './espressif/way.ts';
import { improvWay } from './improv/way.ts';
import { sppWay } from './spp/way.ts';

/** The optional ways in. The flags, the configuration, the identity and the start-up all loop over them. */
export const WAYS = [sppWay, consoleWay, improvWay, espressifWay];

/** The codes of those that have one. */
export const WAY_CODES = WAYS.flatMap(({ name, code }) => (code ? [{ ...code, way: name }] : []));
