// Deep trees overflow the stack of whatever walks them, so every file has one limit.
import { InputError } from "./errors.js";

export const MAX_NESTING = 64;

/** `where` names the file, and the line if it is known. */
export function nestedTooDeep(where: string): InputError {
  return new InputError(
    `${where}: lists and objects are nested over the limit of ${MAX_NESTING} deep. Flatten or remove that part.`,
  );
}

/** Throws if JSON text is nested too deep. Call it before parsing; the text need not be valid. */
export function checkNesting(json: string, path: string): void {
  let depth = 0;
  let line = 1;
  let isInString = false;
  for (let offset = 0; offset < json.length; offset++) {
    const character = json[offset];
    if (character === "\n") {
      line++;
      isInString = false;
    } else if (character === '"') isInString = !isInString;
    else if (isInString) offset += character === "\\" ? 1 : 0;
    else if (character === "]" || character === "}") depth = Math.max(0, depth - 1);
    else if ((character === "[" || character === "{") && ++depth > MAX_NESTING) {
      throw nestedTooDeep(`${path}, line ${line}`);
    }
  }
}
