import type { Orbits } from "../../scenario/orbits.js";
import type { Schedule } from "./busy-hour.js";
import type { Ground } from "./ground.js";
import type { Links } from "./links.js";
import type { Neighbours } from "./neighbours.js";
import type { Radio } from "./radio.js";

/** The parts of the simulation that no action changes. */
export interface Model {
  ground: Ground;
  orbits: Orbits;
  links: Links;
  radio: Radio;
  schedule: Schedule;
  neighbours: Neighbours;
}
