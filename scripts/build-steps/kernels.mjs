// Compiles the AssemblyScript kernels to dist/kernels.wasm, unless these very sources were compiled before.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

const SOURCES = "native-free-vbz/assembly";
const CACHE = "native-free-vbz/build";
const OPTIONS = [
  ["--optimizeLevel", "3"],
  ["--shrinkLevel", "0"],
  ["--runtime", "stub"],
  ["--enable", "simd,threads"],
  ["--importMemory", "--sharedMemory", "--zeroFilledMemory", "--noExportMemory"],
  // As in native-free-vbz/instance.ts.
  ["--initialMemory", "320", "--maximumMemory", "57344"],
  // Addresses are always 32 bits wide here.
  ["--disableWarning", "201"],
  // Keeps function names, for profiles.
  ["--debug", "--noAssert"],
].flat();

const hash = createHash("sha256").update(OPTIONS.join(" "));
hash.update(createRequire(import.meta.url)("assemblyscript/package.json").version);
for (const file of readdirSync(SOURCES, { recursive: true, encoding: "utf8" }).sort()) {
  if (file.endsWith(".ts")) hash.update(file).update(readFileSync(join(SOURCES, file)));
}
const compiled = join(CACHE, `kernels-${hash.digest("hex").slice(0, 16)}.wasm`);

if (!existsSync(compiled)) {
  const { main } = await import("assemblyscript/asc");
  rmSync(CACHE, { recursive: true, force: true });
  mkdirSync(CACHE, { recursive: true });
  const partial = join(CACHE, "partial.wasm");
  const { error } = await main([`${SOURCES}/index.ts`, "--outFile", partial, ...OPTIONS], { stderr: process.stderr });
  if (error) throw error;
  renameSync(partial, compiled);
}
copyFileSync(compiled, "dist/kernels.wasm");
