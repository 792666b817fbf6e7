/** The environments that ship with the package, the default first. */
export const BUILTIN_ENVIRONMENTS = [] as const;
