// The `leo-beam-gym/env` entry: the environments alone. It never loads TensorFlow.js.
import "../io/node.js";

export * from "../env/index.js";
export { withData } from "../env/with-data.js";
