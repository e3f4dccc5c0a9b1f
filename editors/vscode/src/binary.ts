// Finds the program that the setting `ecbpv.path` names.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, delimiter, isAbsolute, join, resolve } from "node:path";

/** The program's full path, or else a sentence that says where it was looked for. */
export type Search = { found: string } | { missing: string };

export function findBinary(setting: string, workspaceFolder: string | undefined): Search {
  const written = setting.trim() || "ecbpv";
  if (basename(written) === written) {
    // An editor started from the desktop often lacks the shell's PATH, and so the folder of `cargo install`.
    const cargo = join(process.env.CARGO_HOME ?? join(homedir(), ".cargo"), "bin");
    const folders = [...(process.env.PATH ?? "").split(delimiter), cargo].filter(isAbsolute);
    const found = folders.flatMap((folder) => spellings(join(folder, written))).find(isProgram);
    return found ? { found } : { missing: `There is no program "${written}" on the PATH or in ${cargo}.` };
  }
  const expanded = written.replace(/^~(?=[\\/])/, homedir).replace(/^\$\{workspaceFolder\}/, ".");
  if (!isAbsolute(expanded) && workspaceFolder === undefined) {
    return { missing: `The path "${written}" starts from a workspace folder, and none is open.` };
  }
  const path = resolve(workspaceFolder ?? "", expanded);
  const found = spellings(path).find(isProgram);
  return found ? { found } : { missing: `There is no program that can be run at ${path}.` };
}

function spellings(path: string): string[] {
  return process.platform === "win32" ? [`${path}.exe`, path] : [path];
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
