import { nameOf } from "../env/scenario/content.js";
import { mapFiles } from "../env/scenario/settings.js";

/** Of a path from any system. */
export function fileName(path: string): string {
  return nameOf(path).replace(/^.*[\\/]/s, "");
}

/** Folders mean nothing to whoever is sent a page. `settings` names the files, whose paths may hold spaces. */
export function withoutFolders(text: string, settings?: unknown): string {
  let short = text;
  mapFiles(settings, (path) => {
    short = short.split(path).join(fileName(path));
    return path;
  });
  return short.replace(/(?<=^|[\s"(])(?:[A-Za-z]:)?[\\/](?:[^\\/\s]+[\\/])+/g, "");
}
