import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { writeWhole } from "../../runtime/write-file.js";

/** A file's SHA-256 with its extension. It names the file on every machine. */
export type FileRef = string;
export const FILE_REF_PATTERN = /^[0-9a-f]{64}(\.[a-z0-9]{1,10})?$/;

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

export function refOf(bytes: Uint8Array, name: string): FileRef {
  const hash = sha256(bytes);
  const ref = hash + extname(name).toLowerCase();
  return FILE_REF_PATTERN.test(ref) ? ref : hash;
}

/** A folder of files by content and of finished jobs' results. A kill leaves each whole or absent. */
export class Store {
  constructor(readonly folder: string) {}

  pathOf(ref: FileRef): string {
    return join(this.folder, "files", ref);
  }

  /** Whether the file is there and undamaged. */
  hasFile(ref: FileRef): boolean {
    return existsSync(this.pathOf(ref)) && ref.startsWith(sha256(this.readFile(ref)));
  }

  readFile(ref: FileRef): Buffer {
    return readFileSync(this.pathOf(ref));
  }

  addFile(bytes: Buffer, name: string): FileRef {
    const ref = refOf(bytes, name);
    if (!this.hasFile(ref)) writeWhole(this.pathOf(ref), bytes);
    return ref;
  }

  /** Undefined for a result that is absent or damaged, so that its job runs again. */
  readResult<Result>(jobId: string): Result | undefined {
    try {
      const { sha256: hash, result } = JSON.parse(readFileSync(this.resultPath(jobId), "utf8"));
      return hash === sha256(JSON.stringify(result)) ? result : undefined;
    } catch {
      return undefined;
    }
  }

  writeResult(jobId: string, result: object): void {
    writeWhole(this.resultPath(jobId), JSON.stringify({ sha256: sha256(JSON.stringify(result)), result }));
  }

  private resultPath(jobId: string): string {
    return join(this.folder, "jobs", `${jobId}.json`);
  }
}
