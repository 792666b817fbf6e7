// The part of satellite.js that is used. The build bundles it, as the package's index also names WebAssembly
// loaders that import Node's modules, which a browser's bundler cannot resolve.
export { alpha5ToNumber, checkForDecay, eciToEcf, gstime, json2satrec, sgp4 } from "satellite.js";
