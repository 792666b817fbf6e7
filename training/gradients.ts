// tfjs-core keeps its gradients in files that only a bundler can load, so the build bundles this module.
import "@tensorflow/tfjs-core/dist/register_all_gradients.js";
