// The `leo-beam-gym/env` entry in Node: the environments alone. It never loads TensorFlow.js.
import "../io/node.js";

export * from "../env/index.js";
