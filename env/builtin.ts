import { beamFrequency } from "./beam-frequency/definition.js";
import { beamHopping } from "./beam-hopping/definition.js";

/** The environments that ship with the package, the default first. */
export const BUILTIN_ENVIRONMENTS = [beamFrequency, beamHopping] as const;
