/** In place of an index: no user, beam, satellite or channel. */
export const NONE = -1;
