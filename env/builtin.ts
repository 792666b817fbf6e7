import { beamDirection } from "./beam-direction/definition.js";
import { beamFrequency } from "./beam-frequency/definition.js";
import { beamHopping } from "./beam-hopping/definition.js";
import { beamPlacement } from "./beam-placement/definition.js";
import { beamRevisit } from "./beam-revisit/definition.js";

/** The environments that ship with the package, the default first. */
export const BUILTIN_ENVIRONMENTS = [
  beamFrequency,
  beamHopping,
  beamRevisit,
  beamDirection,
  beamPlacement,
] as const;
