import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { writeOutput } from "../../src/system/output-files.ts";
import { tempDir } from "../support/index.ts";

it("writes through a descriptor that is redirected to a file", async () => {
  const path = join(tempDir(), "redirected");
  const descriptor = openSync(path, "w");
  await writeOutput(`/dev/fd/${descriptor}`, "text");
  closeSync(descriptor);
  expect(readFileSync(path, "utf8")).toBe("text");
});
