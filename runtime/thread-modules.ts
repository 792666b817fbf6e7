/** The URLs of the modules that every thread of a pool imports before any other. */
export const THREAD_MODULES: string[] = [];
