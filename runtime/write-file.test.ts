import fs, {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join, win32 } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { temporaryFolder } from "../eval/queues.fixture.js";
import { InputError } from "./errors.js";
import { checkWritableFolder } from "./results-folder.js";
import { splitAtExisting, writeAllWhole, writeWhole } from "./write-file.js";

test("no file of a set is replaced if one cannot be written", () => {
  const folder = temporaryFolder({ a: "old" });
  mkdirSync(join(folder, "b"));
  const write = () => writeAllWhole({ [join(folder, "a")]: "new", [join(folder, "b")]: "new" });
  expect(write).toThrow(/b could not be saved, and is as it was: it is a folder/);
  expect(readFileSync(join(folder, "a"), "utf8")).toBe("old");
  expect(readdirSync(folder)).toEqual(["a", "b"]);
});

test("a link stays a link, and its file keeps its permissions", () => {
  const folder = temporaryFolder({ real: "old" });
  const [real, link] = [join(folder, "real"), join(folder, "link")];
  chmodSync(real, 0o600);
  symlinkSync(real, link);
  writeWhole(link, "new");
  expect([lstatSync(link).isSymbolicLink(), readFileSync(real, "utf8")]).toEqual([true, "new"]);
  expect(statSync(real).mode & 0o777).toBe(0o600);
});

test.each([
  ["Q:\\runs\\a", "Q:\\"],
  ["\\\\host\\share\\runs", "\\\\host\\share\\"],
])("the search for a parent of %s ends at its missing root", (path, root) => {
  expect(() => splitAtExisting(path, win32)).toThrow(`the drive or share ${root} does not exist`);
});

test("a name that is too long, or a broken link, is refused before any work", () => {
  const folder = temporaryFolder();
  symlinkSync(join(folder, "gone"), join(folder, "link"));
  for (const name of ["x".repeat(300), "link/out"])
    expect(() => checkWritableFolder(join(folder, name))).toThrow(InputError);
  expect(existsSync(join(folder, "gone"))).toBe(false);
});

test("a file that is held, as on Windows, is replaced once it is let go, and else stays as it was", () => {
  const folder = temporaryFolder({ a: "old" });
  const rename = vi.spyOn(fs, "renameSync");
  const wait = vi.spyOn(Atomics, "wait").mockReturnValue("timed-out");
  const held = () => {
    throw Object.assign(new Error("held"), { code: "EPERM" });
  };
  onTestFinished(() => {
    rename.mockRestore();
    wait.mockRestore();
    syncBuiltinESMExports();
  });
  syncBuiltinESMExports();
  rename.mockImplementationOnce(held).mockImplementationOnce(held);
  writeWhole(join(folder, "a"), "new");
  expect(wait).toHaveBeenCalledTimes(2);
  rename.mockImplementation(held);
  expect(() => writeWhole(join(folder, "a"), "newer")).toThrow(/a cannot be replaced.*Close it/);
  expect([readdirSync(folder), readFileSync(join(folder, "a"), "utf8")]).toEqual([["a"], "new"]);
});
