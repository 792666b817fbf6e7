// The build bundles this module, as the two functions would otherwise install 157 packages.
import j0 from "@stdlib/math-base-special-besselj0";
import j1 from "@stdlib/math-base-special-besselj1";

export const besselJ0: (x: number) => number = j0;
export const besselJ1: (x: number) => number = j1;
